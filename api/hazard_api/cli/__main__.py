from hazard_api.cli import run

run()
