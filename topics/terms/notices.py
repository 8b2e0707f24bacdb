"""Finds publishers' notices in abstracts."""

import re

_NOTICE = re.compile(r"(?:Copyright )?(?:©|\([cC]\) ?(?:19|20)\d\d).{0,300}$")


def strip_notices(text: str) -> str:
    return _NOTICE.sub("", text)
