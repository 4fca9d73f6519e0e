//loan
