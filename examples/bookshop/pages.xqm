(: What visitors read. :)
module namespace pages = 'urn:bookshop:pages';

import module namespace shop = 'urn:bookshop:shop' at 'shop.xqm';

declare %rest:GET %rest:path('/') function pages:front() {
  <ul>{
    for $book in shop:catalog()/book
    return <li>{ string($book/title) }, by { string-join($book/author, ' and ') }</li>
  }</ul>
};

declare %rest:GET %rest:path('/bargains') function pages:bargains() {
  <ul>{
    for $book in shop:catalog()/book
    where shop:price($book) < 15
    return <li>{ string($book/title) }</li>
  }</ul>
};

declare %rest:GET %rest:path('/sold-out') function pages:sold-out() {
  <ul>{ shop:catalog()/book[stock = 0] ! <li>{ string(title) }</li> }</ul>
};

declare %rest:GET %rest:path('/reviews') function pages:reviews() {
  <ul>{ shop:catalog()/book/review[@stars >= 4] ! <li>{ string(.) }</li> }</ul>
};

declare %rest:GET %rest:path('/bestsellers') function pages:bestsellers() {
  <ol>{
    for $order in shop:orders()
    group by $isbn := string($order/@isbn)
    order by count($order) descending, $isbn
    return <li>{ string(shop:book($isbn)/title) }: { count($order) } sold</li>
  }</ol>
};

declare %rest:GET %rest:path('/orders/{$id}') function pages:order($id as xs:string) {
  <p>{ shop:orders()[@id = $id] ! ('On its way to ' || address) }</p>
};

(: The first of two mistakes that are here for xindep to find: `autor`. :)
declare %rest:GET %rest:path('/authors') function pages:authors() {
  <ul>{ distinct-values(shop:catalog()/book/autor) ! <li>{ . }</li> }</ul>
};
