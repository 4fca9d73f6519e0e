declare variable $member as xs:string external;
declare variable $book as xs:string external;
insert node <loan isbn="{ $book }" due="2027-01-31"/> as last into /lib/member[name = $member]
