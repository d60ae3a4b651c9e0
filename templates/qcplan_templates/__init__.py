"""The Jinja templates and style sheet of qcplan's reports."""
