declare variable $book as xs:string external;
delete nodes //book[@isbn = $book]
