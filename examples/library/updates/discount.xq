for $price in //price[. > 20]
return replace value of node $price with $price idiv 2
