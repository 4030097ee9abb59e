"""Debian's oFono and ModemManager with `vusim modem`, on a bus and a network of their own."""

import os
import re
import subprocess

import pytest
from conftest import ROOT
from pcsc_support import await_line, host, kit, read_line, wait_until  # noqa: F401

IMSI, ICCID = "246081357935793", "8949440000001155314"
CARD = [f"--set={setting}" for setting in (f"imsi={IMSI}", "mnc_length=3", f"iccid={ICCID}", "pins.pin1=4711", "pins.pin1_enabled=true")]
BUS = "unix:path=/run/bus"
ON_BUS = {"DBUS_SYSTEM_BUS_ADDRESS": BUS, "DBUS_SESSION_BUS_ADDRESS": BUS}
BUS_CONFIG = f"""<busconfig><listen>{BUS}</listen><auth>EXTERNAL</auth><policy context="default">
<allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>"""


def root_of(package, program):
    """./dev unpacks the package, and does not install it."""
    for root in (ROOT / "build-daemons" / package, ROOT / "/"):
        if (root / program).exists():
            return root
    pytest.fail(f"{package} is missing; ./dev test fetches it")


@pytest.fixture
def call(host):
    """Calls a method on a new bus, and gives the reply or the error as one line of words."""
    bus = host.start("dbus-daemon", "--nofork", "--print-address", f"--config-file={host.kit.write('bus.conf', BUS_CONFIG)}")
    read_line(bus.stdout)

    def send(service, path, method, *arguments):
        process = host.start("dbus-send", f"--bus={BUS}", "--print-reply=literal", f"--dest={service}", path, method, *arguments)
        out, err = process.communicate(timeout=120)
        return " ".join(re.sub(r"\b(variant|boolean|byte|u?int32)\b", "", (out + err).decode()).split())

    return send


def log_of(host, name):
    log = open(host.kit.folder / name, "w") if os.environ.get("VUSIM_LOGS") is None else None
    return {"stdout": log, "stderr": log}


def test_ofono_unlocks_the_card_and_reads_its_identities(host, call):
    await_line(host.start("vusim", "modem", "--tcp", "12345", *CARD).stderr, "127.0.0.1:12345")
    host.run("mount", "-t", "tmpfs", "none", "/var/lib")  # for its cache of the card's files
    config = host.kit.write("phonesim.conf", "[vusim]\nAddress=127.0.0.1\nPort=12345\n")
    host.start(root_of("ofono", "usr/sbin/ofonod") / "usr/sbin/ofonod", "--nodetach", "--plugin=phonesim,atmodem",
               env=ON_BUS | {"OFONO_PHONESIM_CONFIG": str(config), "OFONO_AT_DEBUG": "1"}, **log_of(host, "ofono.log"))

    def ofono(method, *arguments):
        return call("org.ofono", "/vusim", f"org.ofono.{method}", *arguments)

    def await_sim(words):
        wait_until(lambda: words in ofono("SimManager.GetProperties"), words)

    wait_until(lambda: "Powered false" in ofono("Modem.GetProperties"), "oFono has the modem")
    assert ofono("Modem.SetProperty", "string:Powered", "variant:boolean:true") == ""
    await_sim("PinRequired pin")
    await_sim(f"CardIdentifier {ICCID}")
    assert IMSI not in ofono("SimManager.GetProperties")
    assert "Error" in ofono("SimManager.EnterPin", "string:pin", "string:0000")
    await_sim(" pin 2")
    assert ofono("SimManager.EnterPin", "string:pin", "string:4711") == ""
    await_sim(f"SubscriberIdentity {IMSI}")
    await_sim("MobileNetworkCode 081")
    wait_until(lambda: ofono("Modem.SetProperty", "string:Online", "variant:boolean:true") == "", "it is online")
    wait_until(lambda: "Status unregistered" in ofono("NetworkRegistration.GetProperties"), "it has asked for the network")


def test_modemmanager_unlocks_the_card_and_reads_its_identities(host, call):
    await_line(host.start("vusim", "modem", "--socket", "/run/modem", *CARD).stderr, "/run/modem")
    root = root_of("modemmanager", "usr/sbin/ModemManager")
    plugins = next((root / "usr/lib").glob("*/ModemManager/libmm-plugin-generic.so")).parent
    host.start(root / "usr/sbin/ModemManager", "--test-session", "--test-enable", "--no-auto-scan", "--test-no-udev",
               "--test-no-suspend-resume", f"--test-plugin-dir={plugins}", "--debug", env=ON_BUS, **log_of(host, "mm.log"))
    name, top = "org.freedesktop.ModemManager1", "/org/freedesktop/ModemManager1"

    def get(kind, wanted):
        path = top + ("/SIM/0" if kind == "Sim" else "/Modem/0")
        return call(name, path, "org.freedesktop.DBus.Properties.Get", f"string:{name}.{kind}", f"string:{wanted}")

    wait_until(lambda: call(name, top, f"{name}.Test.SetProfile", "string:vusim", "string:generic", "array:string:/run/modem") == "",
               "ModemManager takes the modem")
    wait_until(lambda: get("Modem", "State") == "2", "it is locked")  # MM_MODEM_STATE_LOCKED
    assert get("Modem", "UnlockRequired") == "2" and get("Sim", "SimIdentifier") == ICCID  # MM_MODEM_LOCK_SIM_PIN
    assert "IncorrectPassword" in call(name, f"{top}/SIM/0", f"{name}.Sim.SendPin", "string:0000")
    assert call(name, f"{top}/SIM/0", f"{name}.Sim.SendPin", "string:4711") == ""
    wait_until(lambda: get("Sim", "Imsi") == IMSI and get("Modem", "State") == "3", "it has the IMSI")  # DISABLED
    assert get("Sim", "OperatorIdentifier") == "246081"
    assert call(name, f"{top}/Modem/0", f"{name}.Modem.Enable", "boolean:true") == ""
    assert get("Modem.Modem3gpp", "RegistrationState") in ("0", "4")  # idle, or not asked yet
