delete nodes /lib/shelf/book/review/em/em/em
