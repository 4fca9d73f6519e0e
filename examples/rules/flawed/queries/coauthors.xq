//author/following-sibling::author
