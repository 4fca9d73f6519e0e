(: Meant for the authors' addresses, but members have them too. :)
delete nodes //email
