"""Two instruments that answer VXI-11 broadcasts: other_instruments.py METER_ADDRESS MUTE_ADDRESS.

The meter serves its identification. The mute one accepts web connections and never answers. A connection to any port that
takes commands leaves the file /run/disturbed behind.
"""

import pathlib
import select
import socket
import struct
import sys

meter, mute = sys.argv[1:]
CORE_PORT = 1024
IDENTIFICATION = f"""<LXIDevice xmlns="http://www.lxistandard.org/InstrumentIdentification/1.0">
<Manufacturer>Smith &amp; Co</Manufacturer><Model>DMM 6</Model><SerialNumber>A17</SerialNumber>
<Interface><InstrumentAddressString>TCPIP::{meter}::5555::SOCKET</InstrumentAddressString></Interface></LXIDevice>"""


def udp(address, port):
    opened = socket.socket(type=socket.SOCK_DGRAM)
    opened.bind((address, port))
    return opened


portmapper, voices = udp("", 111), [udp(meter, 0), udp(mute, 0)]
web, mute_web = socket.create_server((meter, 80)), socket.create_server((mute, 80))
commands = [socket.create_server(("", port)) for port in (111, CORE_PORT, 5025, 5555)]
while True:
    for ready in select.select([portmapper, web, *commands], [], [])[0]:
        if ready is portmapper:
            call, caller = portmapper.recvfrom(1500)
            for voice in voices:
                voice.sendto(call[:4] + struct.pack(">6I", 1, 0, 0, 0, 0, CORE_PORT), caller)
            continue
        with ready.accept()[0] as connection:
            if ready is web:
                connection.recv(4096)
                connection.sendall(f"HTTP/1.0 200 OK\r\n\r\n{IDENTIFICATION}".encode())
            else:
                pathlib.Path("/run/disturbed").touch()
