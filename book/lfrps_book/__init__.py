"""What makes the book: the audit of the paper, the site builder and the course."""
