delete nodes //author
