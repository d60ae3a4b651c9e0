from lifetimes.plugin_site import site  # noqa: F401
