declare variable $book as xs:string external;
declare variable $text as xs:string external;
insert node <review>{ $text }</review> as last into //book[@isbn = $book]
