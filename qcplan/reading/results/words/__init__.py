"""What a heading, a mark or a remark in a file of results says, in seven languages."""
