def test_what_the_reader_of_a_log_said_reaches_the_report(client):
    table = "borehole,top,bottom,N,colour\nBH-1,0,30,25,grey\nBH-2,0,30,8,brown\n"
    read = client.post("/v1/soil/file", files={"file": ("log.csv", table)}).json()
    log = {"layers": read["layers"], "notices": read["file_notices"]}
    page = client.post("/v1/report", json={"site": {"ss": 1, "s1": 0.4}, "soil_log": log}).text
    assert "BH-1" in page
    assert "colour" in page
