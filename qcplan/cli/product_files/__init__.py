"""What `design`, `judge`, `report` and `oc` do for a whole product."""
