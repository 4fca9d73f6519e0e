/lib/member/(name | email)
