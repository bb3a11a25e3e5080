"""The tariffs app: offerings, their dated prices and provisions, and the revisions that change them.

Other apps read it through `snapshot.current()`. It may import only `accounts` and `common`.
"""

from common.renamed import keep_old_names

keep_old_names()
