declare variable $name as xs:string external;
/lib/member[name = $name]
