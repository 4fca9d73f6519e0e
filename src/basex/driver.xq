(:~
 : Answers requests, a line of JSON each, from standard input. `client.rs` is the other side.
 :
 : A request gets one line once its documents are parsed, one for each update and one for each row,
 : so that the line which never comes names the expression that hung.
 :
 : This module needs all permissions, for its pipes. Users' expressions are compiled, called and
 : compared only within `local:confined`, and only strings and trees come out of there.
 :)

(:~ `none`, unless BaseX asks for `write` even to update a copy, as 11 does. It has no database. :)
declare variable $LEAST-PERMISSION as map(*) := try {
  xquery:eval(
    'copy $a := <a><b/></a> modify delete node $a/b return $a', (), map { 'permission': 'none' }
  )[not(b)] ! map { 'permission': 'none' }
} catch *:permission {
  map { 'permission': 'write' }
};
declare variable $VERBATIM as map(*) := map { 'indent': 'no' };
declare variable $LONGEST-DISPLAY as xs:integer := 100000;

declare function local:confined($work as function() as item()*) as item()* {
  xquery:eval('declare variable $work external; $work()', map { 'work': $work }, $LEAST-PERMISSION)
};

(:~ An outcome is `[result]`, or the message of an error. :)
declare %basex:inline(0) function local:attempt(
  $run as function(*), $document as node()
) as item() {
  try { [$run($document)] } catch * { local:message($err:code, $err:description) }
};

declare function local:message($code as xs:QName, $description as xs:string?) as xs:string {
  '[' || local-name-from-QName($code) || '] ' || substring($description, 1, 300)
};

declare function local:succeeded($outcome as item()?) as xs:boolean {
  $outcome instance of array(*)
};

(:~ The script as a function of the document, if it has that form and BaseX accepts it. :)
declare function local:compiled($request as map(*), $script as map(*)) as function(*)? {
  try { $script?function[not($request?show)] ! xquery:eval(., (), $LEAST-PERMISSION) } catch * { () }
};

declare function local:bindings($script as map(*), $document as node()) as map(*) {
  map:merge((
    map { '': $document },
    $script?variables?* ! map:entry(QName(?namespace, ?name), xs:untypedAtomic(?value))
  ))
};

declare function local:query($request as map(*), $script as map(*)) as function(*) {
  let $compiled := local:compiled($request, $script)
  return if (exists($compiled)) then $compiled else function($document) {
    xquery:eval($script?text, local:bindings($script, $document), $LEAST-PERMISSION)
  }
};

(:~ A function from a document to its updated copy. :)
declare function local:update($request as map(*), $script as map(*)) as function(*) {
  let $compiled := local:compiled($request, $script)
  return if (exists($compiled)) then function($document) {
    copy $copy := $document modify invoke updating $compiled($copy) return $copy
  } else function($document) {
    copy $copy := $document
    modify xquery:eval-update($script?text, local:bindings($script, $copy), $LEAST-PERMISSION)
    return $copy
  }
};

(:~ Deep equality that counts comments and processing instructions, and passes over functions. :)
declare function local:same($left as item()*, $right as item()*) as xs:boolean {
  count($left) = count($right) and (
    every $same in for-each-pair($left, $right, local:same-item#2) satisfies $same
  )
};

declare function local:same-item($left as item(), $right as item()) as xs:boolean {
  if ($left instance of node() and $right instance of node()) then (
    deep-equal($left, $right) and deep-equal(local:asides($left), local:asides($right))
  ) else if (not($left instance of function(*) or $right instance of function(*))) then (
    deep-equal($left, $right)
  ) else if ($left instance of array(*) and $right instance of array(*)) then (
    array:size($left) = array:size($right) and (
      every $i in 1 to array:size($left) satisfies local:same($left($i), $right($i))
    )
  ) else if ($left instance of map(*) and $right instance of map(*)) then (
    map:size($left) = map:size($right) and (
      every $key in map:keys($left)
      satisfies map:contains($right, $key) and local:same($left($key), $right($key))
    )
  ) else (
    local:opaque($left) or local:opaque($right)
  )
};

declare function local:opaque($item as item()) as xs:boolean {
  $item instance of function(*) and not($item instance of map(*) or $item instance of array(*))
};

(:~ What deep-equal ignores: the comments and processing instructions below, and their places. :)
declare function local:asides($node as node()) as xs:anyAtomicType* {
  let $depth := count($node/ancestor::node())
  for $below at $position in $node/descendant::node()
  where $below instance of comment() or $below instance of processing-instruction()
  return ($position, count($below/ancestor::node()) - $depth, name($below), string($below))
};

(:~ A result as users read it, an item a line. :)
declare function local:display($items as item()*) as xs:string {
  let $lines := $items ! (
    typeswitch (.)
      case text() return 'text { ' || serialize(string(), map { 'method': 'adaptive' }) || ' }'
      case xs:numeric return string()
      default return try {
        serialize(., map { 'method': 'adaptive', 'indent': 'no', 'omit-xml-declaration': 'yes' })
      } catch * {
        local:message($err:code, $err:description)
      }
  )
  return if (empty($items)) then '()' else substring(string-join($lines, '&#10;'), 1, $LONGEST-DISPLAY)
};

declare function local:failures($outcomes as item()*) as map(*) {
  let $errors := $outcomes[not(local:succeeded(.))]
  return map { 'errors': count($errors), 'error': head($errors), 'refusal': local:refusal($errors) }
};

declare function local:refusal($errors as xs:string*) as xs:string? {
  head($errors[starts-with(., '[permission]')])
};

declare function local:difference(
  $request as map(*), $update as xs:double, $document as xs:integer, $left as item()*, $right as item()*
) as map(*) {
  map {
    'update': xs:integer($update),
    'document': $document - 1,
    'shown': if ($request?show) then [local:display($left), local:display($right)] else ()
  }
};

(:~ Whether `$run` gives `$expected` again: a clock or a random number is no evidence. :)
declare function local:repeats(
  $request as map(*), $run as function(*), $document as node(), $expected as item()*
) as xs:boolean {
  every $again in 1 to (if ($request?show) then 20 else 1)
  satisfies (
    (: The copy is new each time, so that what tells nodes apart by identity is caught too. :)
    let $outcome := local:attempt($run, copy $copy := $document modify () return $copy)
    return local:succeeded($outcome) and local:same($outcome(1), $expected)
  )
};

(:~ One update on all documents. `changed` holds the updated copies that differ, by position. :)
declare function local:apply(
  $request as map(*), $script as map(*), $documents as node()*, $texts as xs:string*
) as map(*) {
  let $update := local:update($request, $script)
  let $outcomes := $documents ! local:attempt($update, .)
  let $changed := map:merge(
    for $outcome at $d in $outcomes
    where local:succeeded($outcome)
    where try { serialize($outcome(1), $VERBATIM) != $texts[$d] } catch * { true() }
    return map:entry($d, $outcome(1))
  )
  return map {
    'changed': $changed,
    'reply': map:merge((local:failures($outcomes), map {
      'changed': map:size($changed),
      'results': array { sort(map:keys($changed))[$request?copies] ! local:display($changed(.)) }
    }))
  }
};

(:~ One query, before and after each of the row's updates. :)
declare function local:query-row(
  $request as map(*), $row as map(*), $documents as node()*, $changed as map(*)*
) as map(*) {
  let $query := local:query($request, $row?script)
  let $before := $documents ! local:attempt($query, .)
  let $results := $before[local:succeeded(.)]
  let $comparisons :=
    for $u in $row?updates?*
    let $updated := $changed[xs:integer($u) + 1]
    for $d in map:keys($updated)
    let $old := $before[$d]
    where local:succeeded($old)
    let $new := local:attempt($query, $updated($d))
    return if (not(local:succeeded($new))) then [$new] else if (local:same($old(1), $new(1))) then xs:integer($u) else if (
      local:repeats($request, $query, $documents[$d], $old(1)) and
      local:repeats($request, $query, $updated($d), $new(1))
    ) then local:difference($request, $u, $d, $old(1), $new(1)) else 'unsteady'
  return map:merge((
    local:findings(local:failures($before), $comparisons),
    map {
      'results': array { $results[$request?show] ! local:display(.(1)) },
      'varies': some $result in tail($results) satisfies not(local:same($result(1), $results[1](1)))
    }
  ))
};

(:~ One update, before and after each of the row's other updates. :)
declare function local:commute-row(
  $request as map(*), $row as map(*), $documents as node()*
) as map(*) {
  let $first := local:update($request, $row?script)
  let $comparisons :=
    for $u in $row?updates?*
    let $second := local:update($request, $request?updates(xs:integer($u) + 1))
    let $forwards := function($document) { $second($first($document)) }
    let $backwards := function($document) { $first($second($document)) }
    for $document at $d in $documents
    let $one := local:attempt($forwards, $document)
    let $other := local:attempt($backwards, $document)
    let $error := head(($one, $other)[not(local:succeeded(.))])
    return if (exists($error)) then [$error] else if (local:same($one(1), $other(1))) then xs:integer($u) else if (
      local:repeats($request, $forwards, $document, $one(1)) and
      local:repeats($request, $backwards, $document, $other(1))
    ) then local:difference($request, $u, $d, $one(1), $other(1)) else 'unsteady'
  return local:findings(local:failures($documents ! local:attempt($first, .)), $comparisons)
};

(:~ Each comparison is a difference, `unsteady`, `[error]`, or the number of an update that made none. :)
declare function local:findings($failures as map(*), $comparisons as item()*) as map(*) {
  let $errors := $comparisons[. instance of array(*)] ! .(1)
  let $differences := $comparisons[. instance of map(*)]
  return map {
    'errors': $failures?errors,
    'error': $failures?error,
    'refusal': local:refusal(($failures?refusal, $errors)),
    'later_error': head($errors),
    'differences': array { $differences },
    'unsteady': exists($comparisons[. instance of xs:string]),
    'compared': array { distinct-values(($comparisons[. instance of xs:integer], $differences?update)) }
  }
};

declare function local:say($output as item(), $reply as map(*)) as empty-sequence() {
  Q{java:java.io.PrintStream}println·java.lang.String(
    $output, serialize($reply, map { 'method': 'json', 'indent': 'no' })
  )
};

declare function local:answer($request as map(*), $output as item()) as empty-sequence() {
  let $parsed := local:confined(function() {
    $request?documents?* ! (try { parse-xml-fragment(.) } catch * { local:message($err:code, $err:description) })
  })
  let $malformed := $parsed[. instance of xs:string]
  let $documents := $parsed[empty($malformed)]
  let $texts := $documents ! serialize(., $VERBATIM)
  return (
    local:say($output, map { 'errors': count($malformed), 'error': head($malformed) }),
    let $changed :=
      for $update in $request?updates?*
      let $applied := local:confined(function() {
        local:apply($request, $update, $documents, $texts)
      })
      return (local:say($output, $applied?reply), $applied?changed)
    for $row in $request?rows?*
    return local:say($output, local:confined(function() {
      if ($request?commute) then local:commute-row($request, $row, $documents)
      else local:query-row($request, $row, $documents, $changed)
    }))
  )
};

let $input := Q{java:java.util.Scanner}new·java.io.InputStream·java.lang.String(
  Q{java:java.lang.System}in(), 'UTF-8'
)
let $output := Q{java:java.io.PrintStream}new·java.io.OutputStream·boolean·java.lang.String(
  Q{java:java.lang.System}out(), true(), 'UTF-8'
)
return (
  local:say($output, map { 'errors': 0 }),
  (: At the end of the input, nextLine raises the error that ends BaseX. :)
  for $request in 1 to 1000000000000
  return local:answer(parse-json(Q{java:java.util.Scanner}nextLine($input)), $output)
)
