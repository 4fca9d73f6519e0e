(: What customers change. :)
module namespace customers = 'urn:bookshop:customers';

import module namespace cache = 'urn:bookshop:cache' at 'cache.xqm';
import module namespace shop = 'urn:bookshop:shop' at 'shop.xqm';

declare
  %updating %rest:POST('{$text}') %rest:path('/books/{$isbn}/reviews/{$stars}')
function customers:review($isbn as xs:string, $stars as xs:integer, $text as xs:string) {
  insert node <review stars="{ $stars }">{ $text }</review> as last into shop:book($isbn),
  update:output(cache:drop('reviews'))
};

declare
  %updating %rest:POST('{$address}') %rest:path('/books/{$isbn}/orders')
function customers:buy($isbn as xs:string, $address as xs:string) {
  let $id := random:uuid()
  let $order := <order id="{ $id }" isbn="{ $isbn }"><address>{ $address }</address></order>
  return db:add('orders', $order, $id || '.xml'),
  shop:add-stock($isbn, -1),
  update:output(cache:drop(('sold-out', 'bestsellers')))
};

(: The second mistake: whoever follows this link, be it a crawler, cancels the order. :)
declare
  %updating %rest:GET %rest:path('/orders/{$id}/cancel')
function customers:cancel($id as xs:string) {
  db:delete('orders', $id || '.xml'),
  update:output(cache:drop('bestsellers'))
};
