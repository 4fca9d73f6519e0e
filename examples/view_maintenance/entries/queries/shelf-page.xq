declare variable $topic as xs:string external;
/lib/shelf[@topic = $topic]/book/title
