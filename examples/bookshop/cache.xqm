(: Keeps pages in files. Each writer drops the pages that `xindep app` says it makes stale. :)
module namespace cache = 'urn:bookshop:cache';

import module namespace pages = 'urn:bookshop:pages' at 'pages.xqm';

declare variable $cache:folder := file:base-dir() || 'cache/';

declare %rest:GET %rest:path('/cached/{$name=[a-z-]+}') function cache:page($name as xs:string) {
  let $file := $cache:folder || $name || '.html'
  return
    if (file:exists($file)) then parse-xml(file:read-text($file))/*
    else
      let $page := cache:render($name)
      return (file:create-dir($cache:folder), file:write($file, $page, map { 'indent': 'no' }), $page)
};

declare function cache:drop($names as xs:string*) as empty-sequence() {
  for $file in $names ! ($cache:folder || . || '.html')
  where file:exists($file)
  return file:delete($file)
};

declare %private function cache:render($name as xs:string) as element() {
  switch ($name)
    case 'front' return pages:front()
    case 'bargains' return pages:bargains()
    case 'sold-out' return pages:sold-out()
    case 'reviews' return pages:reviews()
    case 'bestsellers' return pages:bestsellers()
    default return error(xs:QName('cache:unknown'), 'There is no page ' || $name)
};
