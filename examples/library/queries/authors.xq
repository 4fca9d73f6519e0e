(: Members have names too, but none of them stands below a book. :)
distinct-values(//book//name)
