delete nodes //loan
