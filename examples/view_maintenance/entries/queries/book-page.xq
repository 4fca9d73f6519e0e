declare variable $isbn as xs:string external;
//book[@isbn = $isbn]
