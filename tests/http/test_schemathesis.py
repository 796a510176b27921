"""Generated requests, sound and malformed, against every operation in the OpenAPI document."""

import re
import subprocess
import sys

import pytest

# Left out: that whatever fits the schema is accepted (a position must also be readable), and that
# whatever does not is refused (the service reads more spellings than the schema lists).
CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_schema_conformance",
)


@pytest.mark.slow
def test_no_generated_request_breaks_the_contract(client, live_url, tmp_path):
    options = {
        "seed": 1726,
        "max-examples": 15,
        "phases": "examples,fuzzing",
        "checks": ",".join(CHECKS),
        "suppress-health-check": "all",
        "generation-database": "none",
        "request-timeout": 120,
    }
    command = [sys.executable, "-m", "schemathesis.cli", "run", f"{live_url}/openapi.json"]
    command += ["--no-shrink", *(f"--{name}={value}" for name, value in options.items())]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stdout + run.stderr
    operations = sum(map(len, client.get("/openapi.json").json()["paths"].values()))
    assert re.search(rf"Tested: {operations}\b", run.stdout), run.stdout
