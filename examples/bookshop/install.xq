(: Creates the two databases, and empties the cache. :)
import module namespace cache = 'urn:bookshop:cache' at 'cache.xqm';

db:create('catalog', file:base-dir() || 'data/books.xml', 'books.xml'),
db:create('orders', file:base-dir() || 'data/first.xml', 'first.xml'),
update:output(cache:drop(('front', 'bargains', 'sold-out', 'reviews', 'bestsellers')))
