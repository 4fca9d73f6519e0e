(: What the staff change. :)
module namespace admin = 'urn:bookshop:admin';

import module namespace cache = 'urn:bookshop:cache' at 'cache.xqm';
import module namespace shop = 'urn:bookshop:shop' at 'shop.xqm';

declare
  %updating %rest:POST %rest:path('/books/{$isbn}')
  %rest:form-param('title', '{$title}') %rest:form-param('author', '{$author}')
  %rest:form-param('price', '{$price}')
function admin:add-book(
  $isbn as xs:string, $title as xs:string, $author as xs:string, $price as xs:decimal
) {
  insert node
    <book isbn="{ $isbn }">
      <title>{ $title }</title>
      <author>{ $author }</author>
      <price>{ $price }</price>
      <stock>0</stock>
    </book>
  as last into shop:catalog(),
  update:output(cache:drop(('front', 'bargains', 'sold-out', 'bestsellers')))
};

declare
  %updating %rest:PUT %rest:path('/books/{$isbn}/price/{$price}')
function admin:set-price($isbn as xs:string, $price as xs:decimal) {
  replace value of node shop:book($isbn)/price with $price,
  update:output(cache:drop('bargains'))
};

declare
  %updating %rest:POST %rest:path('/books/{$isbn}/stock/{$copies}')
function admin:restock($isbn as xs:string, $copies as xs:integer) {
  shop:add-stock($isbn, $copies),
  update:output(cache:drop('sold-out'))
};
