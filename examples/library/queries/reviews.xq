for $book in //book[review]
return <reviewed title="{$book/title}">{$book/review}</reviewed>
