import threading

import joblib
import pytest

from lppls_tools import workers


@pytest.mark.skipif(joblib.cpu_count() < 2, reason="there is one core")
def test_threads_share_the_cores_by_default():
    meet = threading.Barrier(2, timeout=20).wait
    assert {place for _, place in workers.run([meet, meet], None, None, threads=True)} == {0, 1}
