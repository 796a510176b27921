import os

import numpy as np
import pandas as pd
import pytest

from hazard.batch import evaluate_table

dd = pytest.importorskip("dask.dataframe")
distributed = pytest.importorskip("distributed")


def test_the_table_call_runs_on_the_partitions_of_two_worker_processes(tmp_path):
    random = np.random.default_rng(0)
    sites = pd.DataFrame(
        {
            "id": [f"{n:04}" for n in range(400)],
            "lat": random.uniform(-8, -6, 400).round(5).astype(str),
            "lon": random.uniform(106, 113, 400).round(5).astype(str),
            "site_class": random.choice(["SC", "SD", "SE", "SF"], 400),
        }
    )
    sites.loc[100:199, "lat"] = "unknown"  # a whole partition without a result
    for part in range(4):
        sites[100 * part : 100 * (part + 1)].to_csv(tmp_path / f"sites-{part}.csv", index=False)

    cluster = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.Client(**cluster, host="127.0.0.1", local_directory=tmp_path) as client:
        assert len(set(client.run(os.getpid).values()) - {os.getpid()}) == 2
        partitions = dd.read_csv(tmp_path / "sites-*.csv", dtype=str, keep_default_na=False)
        results = partitions.map_partitions(evaluate_table, edition="2019,2012")
        results.to_parquet(tmp_path / "results", write_index=False)

    expected = evaluate_table(sites, edition="2019,2012")
    found = pd.read_parquet(tmp_path / "results")
    assert partitions.npartitions == 4
    assert (expected["status_2019"] == "ok").sum() > 150
    pd.testing.assert_frame_equal(found.astype(expected.dtypes), expected)
