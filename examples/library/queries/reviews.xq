for $review in //book/review
return <blockquote>{$review/node()}</blockquote>
