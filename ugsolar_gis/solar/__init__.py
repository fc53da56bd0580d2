"""Sun geometry, periods, units and PV yield: functions on arrays."""
