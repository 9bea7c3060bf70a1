"""Signs in by the link given, and prints the size of each script and style that the page links, then of the paths given."""
import re
import sys
import urllib.parse
import urllib.request

link, *paths = sys.argv[1:]
browser = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor())
page = browser.open(link).read().decode()
for path in re.findall(r'(?:src|href)="([^"]+\.(?:js|css|svg))"', page) + paths:
    print(path, len(browser.open(urllib.parse.urljoin(link, "/" + path)).read()))
