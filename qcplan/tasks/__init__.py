"""What a person asks for, as typed values. The command line and the web page both fill them."""
