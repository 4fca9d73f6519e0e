declare variable $isbn as xs:string external;
count(//member[loan/@isbn = $isbn])
