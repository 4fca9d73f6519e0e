//review/text()/following-sibling::em
