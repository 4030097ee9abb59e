"""A pyscard client that tests drive: each line of input is a call in JSON, and gets a line back."""

import json
import mmap
import random
import sys
import threading
import time

from smartcard import scard

OK = scard.SCARD_S_SUCCESS
PROTOCOLS = scard.SCARD_PROTOCOL_T0 | scard.SCARD_PROTOCOL_T1


class Session:
    def __init__(self):
        self.context = None
        self.cards = {}

    def readers(self):
        """Waits for pcscd, which may be a new one."""
        while True:
            if self.context is not None:
                result, names = scard.SCardListReaders(self.context, [])
                if result == OK:
                    return names
                scard.SCardReleaseContext(self.context)
                self.cards.clear()
                time.sleep(0.01)
            result, context = scard.SCardEstablishContext(scard.SCARD_SCOPE_SYSTEM)
            self.context = context if result == OK else None
            if result != OK:
                time.sleep(0.01)

    def state(self, slot, known=scard.SCARD_STATE_UNAWARE):
        name = self.readers()[slot]
        result, states = scard.SCardGetStatusChange(self.context, 1000, [(name, known)])
        return states[0][1] if result == OK else scard.SCARD_STATE_UNAWARE

    def present(self):
        slots = range(len(self.readers()))
        return [slot for slot in slots if self.state(slot) & scard.SCARD_STATE_PRESENT]

    def await_state(self, slot, wanted):
        state = self.state(slot)
        while not state & wanted:
            state = self.state(slot, state)

    def await_empty(self, slot):
        self.await_state(slot, scard.SCARD_STATE_EMPTY)

    def try_connect(self, slot):
        name = self.readers()[slot]
        if slot in self.cards:
            scard.SCardDisconnect(self.cards.pop(slot)[0], scard.SCARD_LEAVE_CARD)
        result, *card = scard.SCardConnect(self.context, name, scard.SCARD_SHARE_SHARED, PROTOCOLS)
        if result == OK:
            self.cards[slot] = card
        return result == OK

    def connect(self, slot):
        while not self.try_connect(slot):
            self.await_state(slot, scard.SCARD_STATE_PRESENT)

    def transmit(self, slot, command):
        """The response in hex; None for an error."""
        result, response = scard.SCardTransmit(*self.cards[slot], list(bytes.fromhex(command)))
        return bytes(response).hex() if result == OK else None

    def ask(self, slot, command):
        """Waits for a card, and sends it a command."""
        self.connect(slot)
        return self.transmit(slot, command)

    def reset(self, slot):
        card = self.cards[slot][0]
        result, _ = scard.SCardReconnect(
            card, scard.SCARD_SHARE_SHARED, PROTOCOLS, scard.SCARD_RESET_CARD
        )
        assert result == OK

    def meddle(self, slot, commands):
        """Sends the commands over and over, until stop_meddling() says how many were taken."""

        def loop():
            while self.meddling:
                for command in commands:
                    answer = self.transmit(slot, command)
                    self.taken += answer == "9000"
                    if answer is None:
                        self.connect(slot)

        self.meddling, self.taken = True, 0
        self.meddler = threading.Thread(target=loop, daemon=True)
        self.meddler.start()

    def stop_meddling(self):
        self.meddling = False
        self.meddler.join()
        return self.taken

    def soak(self, contents, tally_path, seed):
        """Reads random parts of each card's EF.ICCID for ever, and counts right answers by slot in
        a file. Returns only with a wrong one."""
        chance = random.Random(seed)
        with open(tally_path, "r+b") as file:
            tally = memoryview(mmap.mmap(file.fileno(), 0)).cast("Q")
        while True:
            slot = chance.randrange(len(contents))
            start, end = sorted(chance.sample(range(11), 2))
            command = f"00b082{start:02x}{end - start:02x}"
            answer = self.transmit(slot, command) if slot in self.cards else None
            if answer is None:
                self.try_connect(slot)
            elif answer != contents[slot][2 * start : 2 * end] + "9000":
                return f"slot {slot} answered {command} with {answer}"
            else:
                tally[slot] += 1


if __name__ == "__main__":
    session = Session()
    for line in sys.stdin:
        function, *arguments = json.loads(line)
        print(json.dumps(getattr(session, function)(*arguments)), flush=True)
