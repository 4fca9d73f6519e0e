//book[price < 15]/title
