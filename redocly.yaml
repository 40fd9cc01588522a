extends:
  - recommended-strict
rules:
  # Probes and metrics take no input, so they have nothing to refuse.
  operation-4xx-response: off
telemetry: off
