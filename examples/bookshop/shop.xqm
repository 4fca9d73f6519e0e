(: The two databases: one document of books, and one document for each order. :)
module namespace shop = 'urn:bookshop:shop';

declare function shop:catalog() as element(catalog) {
  doc('catalog/books.xml')/catalog
};

declare function shop:book($isbn as xs:string) as element(book)? {
  shop:catalog()/book[@isbn = $isbn]
};

declare function shop:orders() as element(order)* {
  collection('orders')/order
};

declare function shop:price($book as element(book)) as xs:decimal {
  xs:decimal($book/price)
};

declare %updating function shop:add-stock($isbn as xs:string, $copies as xs:integer) {
  for $stock in shop:book($isbn)/stock
  return replace value of node $stock with $stock + $copies
};
