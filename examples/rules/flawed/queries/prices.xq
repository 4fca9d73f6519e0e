//title/following-sibling::price
