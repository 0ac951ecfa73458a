"""Drives the wall of network.sh with two PJLink libraries. Takes the port on loopback."""

import asyncio
import os
import sys
import time

import aiopjlink
import pypjlink
from pypjlink.projector import ProjectorError

HOST = "127.0.0.1"
PORT = int(sys.argv[1])
PASSWORD = os.environ["WALLWRIGHT_PJLINK_PASSWORD"]


def eventually(read, expected):
    for _ in range(300):
        try:
            if read() == expected:
                return
        except ProjectorError:
            pass  # Between two scenes there is no input.
        time.sleep(0.2)
    sys.exit(f"{read.__name__} never gave {expected}")


def with_pypjlink():
    with pypjlink.Projector.from_address(HOST, PORT) as wall:
        assert wall.authenticate("wrong") is False
    with pypjlink.Projector.from_address(HOST, PORT) as wall:
        assert wall.authenticate(PASSWORD)
        assert (wall.get_name(), wall.get_manufacturer()) == ("Lobby", "Wallwright")
        assert wall.get_inputs() == [("DIGITAL", 1), ("DIGITAL", 2)]
        wall.set_input("DIGITAL", 2)
        eventually(wall.get_input, ("DIGITAL", 2))
        assert set(wall.get_errors().values()) == {"ok"}
        wall.set_mute(pypjlink.MUTE_AUDIO, True)
        eventually(wall.get_mute, (False, True))
        wall.set_mute(pypjlink.MUTE_AUDIO, False)
        eventually(wall.get_mute, (False, False))
        wall.set_power("off")
        eventually(wall.get_power, "off")


async def with_aiopjlink():
    async with aiopjlink.PJLink(HOST, PORT, PASSWORD) as wall:
        assert await wall.info.pjlink_class() == aiopjlink.PJClass.ONE
        assert await wall.power.get() == aiopjlink.Power.State.OFF
        await wall.power.turn_on()
        assert await wall.power.get(), "it is neither warming up nor on"
        for _ in range(300):
            if await wall.power.get() == aiopjlink.Power.State.ON:
                break
            await asyncio.sleep(0.2)
        else:
            sys.exit("it never came on")
        sources = await wall.sources.available()
        assert len(sources) == 2
        await wall.sources.set(*sources[0])
        assert len(await wall.errors.query()) == 6


print("== pypjlink2")
with_pypjlink()
print("== aiopjlink")
asyncio.run(with_aiopjlink())
