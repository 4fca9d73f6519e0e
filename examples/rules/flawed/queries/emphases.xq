for $e in //review//em return "stressed"
