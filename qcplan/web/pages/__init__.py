"""The routes. They read a form, hand it to a job, and show what comes back."""
