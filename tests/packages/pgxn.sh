#!/bin/bash
# On a server on which `pgxn install` has just taken /bundle.zip.
source /checks/common.sh

version=$(python3 -c '
import json, zipfile
(top,) = zipfile.Path("/bundle.zip").iterdir()
print(json.loads((top / "META.json").read_text())["version"])')
pg_createcluster --start "$major" main -- --auth=trust >/dev/null
create bundled
works bundled "$version"
sql bundled "DROP EXTENSION pg_generalize"
pgxn load --dbname=bundled --username=postgres /bundle.zip
works bundled "$version"
pg_ctlcluster "$major" main stop
pgxn uninstall /bundle.zip
expect_nothing_left
