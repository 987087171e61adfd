"""All that knows MLflow."""

import os

# Read by MLflow as it is imported.
os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
os.environ.setdefault("MLFLOW_LOGGING_LEVEL", "WARNING")
os.environ.setdefault("MLFLOW_SUPPRESS_PRINTING_URL_TO_STDOUT", "true")
os.environ.setdefault("MLFLOW_HTTP_REQUEST_MAX_RETRIES", "3")

# Tells a sweep's jobs which launch they belong to: the time at which it began, in milliseconds.
LAUNCH = "PCGBENCH_LAUNCH"


def launch_tags(sweep: str | None) -> dict[str, str]:
    tags = {"sweep": sweep, "launch": os.environ.get(LAUNCH)}
    return {name: value for name, value in tags.items() if sweep and value}
