"""Subscribers as each tool's users have them, written after those tools' own files and sources."""

# TS 35.208 test sets 3 and 4
K, OP, OPC = "fec86ba6eb707ed08905757b1bb44b8f", "dbc59adcb6f9a0ef735477b7fadf8374", "1006020f0a478bf6b699f15c062e42b3"
K2, OPC2 = "9e5944aea94b81165c82fbf9f32db751", "a64a507ae1a2a98bb88eb4210135dc87"
ONE, TWO = "001010000000777", "001010000000778"
FIRST, BOTH = [(ONE, K, OPC)], [(ONE, K, OPC), (TWO, K2, OPC2)]
VALUES = dict(K=K, OP=OP, OPC=OPC, K2=K2, OPC2=OPC2, ONE=ONE, TWO=TWO)


def filled(text):
    for name, value in VALUES.items():
        text = text.replace(f"<{name}>", value)
    return text


MYSQL_ESCAPES = {0: b"\\0", 10: b"\\n", 13: b"\\r", 26: b"\\Z", 34: b'\\"', 39: b"\\'", 92: b"\\\\"}
ODD_K = "00270a0d1a225c80ffc2a0202928232d"


def mysql_binary(key):
    return "_binary '" + b"".join(MYSQL_ESCAPES.get(b, bytes([b])) for b in bytes.fromhex(key)).decode("latin-1") + "'"


# name: text, the cards, and the first one's next SQN if the file gives it
FILES = {name: (filled(text), cards, sqn) for name, (text, cards, sqn) in {
    "mongoexport": ("""\
{"_id":{"$oid":"64f0c0ffee00000000000001"},"imsi":"<ONE>","slice":[{"sst":1,"session":[{"name":"a]}"}]}],"security":{"k":"<K>","op":null,"opc":"<OPC>","amf":"8000","sqn":{"$numberLong":"4660"}}}
{"imsi":"<TWO>","security":{"k":"<K2>","opc":"<OPC2>","sqn":97}}
""", BOTH, 0x1234),
    "mongoexport as an array, with OP": ("""\
[{
\t"imsi": "<ONE>",
\t"security": {"k": "<K>", "op": "<OP>", "opc": null}
},
{"imsi": "<TWO>", "security": {"k": "<K2>", "op": "<OP>", "opc": "<OPC2>"}}]
""", BOTH, None),
    "mongoexport as CSV": ("""\
_id,imsi,security.k,security.op,security.opc,security.sqn
ObjectId(64f0c0ffee00000000000001),<ONE>,<K>,<OP>,,4660
ObjectId(64f0c0ffee00000000000002),<TWO>,<K2>,,<OPC2>,
""", BOTH, 0x1234),
    "mongosh": ("""\
Connecting to: mongodb://127.0.0.1:27017/open5gs
rs0 [direct: primary] open5gs> db.subscribers.find({imsi: {$gt: '0'}})
[
  {
    _id: new ObjectId('64f0c0ffee00000000000001'),
    imsi: '<ONE>',
    seen: ISODate('2026-01-01T00:00:00Z'),
    slice: [ { sst: 1, session: [ [Object] ] } ],
    security: {
      k: 'FEC86BA6 EB707ED0 8905757B 1BB44B8F',
      op: null,
      opc: '<OPC>',
      sqn: Long('4660')
    },
    __v: 0
  }
]
rs0 [direct: primary] open5gs>
""", FIRST, 0x1234),
    "the old mongo shell": ("""\
> db.subscribers.find()
{ "_id" : ObjectId("64f0c0ffee00000000000001"), "imsi" : "<ONE>", "security" : { "k" : "<K>", "opc" : "<OPC>", "sqn" : NumberLong(4660) } }
{ "_id" : ObjectId(), "imsi" : "<TWO>", "security" : { "k" : "<K2>", "opc" : "<OPC2>" } }
>
""", BOTH, 0x1234),
    "a chat with the mongo shell in it": ("""\
Here's the first: `{"imsi": "<ONE>", "security": {"k": "<K>", "opc": "<OPC>", "sqn": 4660.0}}`, /* {imsi: 1} */
# if it isn't there, mongodb://localhost has > db.subscribers.find({imsi: '1'}) and that's all
root@core:/# mongo --eval 'db.subscribers.updateOne({imsi: "1"}, {$set: {imsi: "<TWO>", security: {k: "<K2>", opc: "<OPC2>"}}})'
""", BOTH, 0x1234),
    "mongosh in colour, and Python": ("""\
> db.subscribers.find({
  imsi: '<ONE>'}) {imsi: \x1b[32m'<ONE>'\x1b[39m, security: {k: '<K>', opc: \x1b[1mnull\x1b[22m, op: '<OP>'}}
{'imsi': '<TWO>', 'security': {'k': '<K2>', 'op': None, 'opc': '<OPC2>', 'sqn': None}}
""", BOTH, None),
    "Open5GS's columns with both keys": ("imsi,security.k,security.op,security.opc,security.sqn.$numberLong\n"
                                         "<ONE>,<K>,<OP>,null,4660\n<TWO>,<K2>,<OP>,<OPC2>,\n", BOTH, 0x1234),
    "free5GC's web console": ("""\
{"plmnID": "00101", "ueId": "imsi-<ONE>",
 "AuthenticationSubscription": {"authenticationMethod": "5G_AKA", "sequenceNumber": "16f3b3f70fc2",
  "milenage": {"op": {"encryptionKey": 0, "opValue": "<OP>"}}, "opc": {"opcValue": ""},
  "permanentKey": {"encryptionKey": 0, "permanentKeyValue": "<K>"}},
 "AmPolicyData": {"subscCats": ["free5gc"]}}
""", FIRST, 0x16f3b3f70fc2),
    "free5GC's collections": ("""\
{"ueId":"imsi-<ONE>","authenticationMethod":"5G_AKA","encPermanentKey":"<K>","encOpcKey":"<OPC>","sequenceNumber":{"sqn":"000000001234"}}
{"ueId":"imsi-<ONE>","servingPlmnId":"00101","tenantId":"0c1d2e3f-4a5b-6c7d-8e9f-0a1b2c3d4e5f"}
{"ueId":"imsi-<TWO>","permanentKey":{"permanentKeyValue":"<K2>"},"opc":{"opcValue":"<OPC2>"},"sequenceNumber":"000000000023"}
""", BOTH, 0x1234),
    "free5GC as CSV": ("ueId,encPermanentKey,encOpcKey,sequenceNumber.sqn\nimsi-<ONE>,<K>,<OPC>,000000001234\n",
                       FIRST, 0x1234),
    "OAI's UE": ("""\
@include "channelmod_rfsimu.conf"
uicc0 = {
  imsi = "<ONE>"; # the first
  key = "<K>";
  opc= "<OPC>";
  pdu_sessions = ({ dnn = "oai"; nssai_sst = 1; });
}
uicc1:
{ imsi = "<TWO>"; key = "<K2>"; opc = "<OPC2>"; nmc_size = 2; };
""", BOTH, None),
    "OAI's UE in YAML": ("uicc0:\n  imsi: <ONE>\n  key: <K>\n  opc: <OPC>\n  dnn: oai\n", FIRST, None),
    "OAI's 5G core": (r"""-- It's a dump
/*!40101 SET NAMES utf8 */;
CREATE TABLE `AuthenticationSubscription` (
  `encOpcKey` varchar(50) DEFAULT NULL,
  `ueid` varchar(20) NOT NULL COMMENT 'the IMSI (bare), it''s unique',
  `encPermanentKey` varchar(50),
  `sequenceNumber` json,
  PRIMARY KEY (`ueid`)
);
INSERT INTO `SessionManagementSubscriptionData` (`ueid`) VALUES ('001010000000001');
INSERT INTO `AuthenticationSubscription` VALUES ('<OPC>','<ONE>','<K>','{\"sqn\": \"000000001234\",
  \"lastIndexes\": {\"ausf\": 0}}');
-- INSERT INTO `AuthenticationSubscription` VALUES ('<OPC>','001010000000002','<K>',NULL);
insert ignore into oai_db.AuthenticationSubscription (ueid, encPermanentKey, encOpcKey)
values ('<TWO>', '<K2>', '<OPC2>') on duplicate key update ueid = ueid;
""", BOTH, 0x1234),
    "the mysql client": ("""\
mysql> INSERT  INTO SessionManagementSubscriptionData VALUES ('<ONE>', '{"sst":
  1}'); INSERT INTO AuthenticationSubscription (ueid, encPermanentKey, encOpcKey) VALUES
    -> ('<ONE>', '<K>', '<OPC>'),
    -> ('<TWO>', '<K2>', '<OPC2>');
Query OK, 2 rows affected
""", BOTH, None),
    "the mysql client's table": ("""\
mysql> select * from AuthenticationSubscription;
+------+------+
| ueid | encPermanentKey | sequenceNumber | encOpcKey | encTopcKey | supi |
+------+------+
| <ONE> | <K> | {"sqn": "000000001234", "lastIndexes": {"ausf": 0}} | <OPC> | NULL | NULL |
| <TWO> | <K2> | NULL | <OPC2> | NULL | <TWO> |
+------+------+
2 rows in set (0.00 sec)
""", BOTH, 0x1234),
    "OAI's HSS": (f"""\
INSERT INTO `users` VALUES ('<ONE>','1','5',NULL,'PURGED',50,4,1,47,0000000000,1,0x<K>,0,0,00000000000000004660,'',UNHEX('<OPC>')),
('<TWO>','1','5',NULL,'PURGED',50,4,1,47,0,1,{mysql_binary(ODD_K)},0,0,0x40,'',x'<OPC2>');
""", [(ONE, K, OPC), (TWO, ODD_K, OPC2)], 0x1234),
    "SD-Core's Helm values": ("""\
5g-control-plane:
  ngapp: {{ core.amf.ip }}
omec-sub-provision:
  configuration:
    # the ranges
    subscribers:
    - ueId-start: "<ONE>"
      ueId-end: "<TWO>"
      plmnId: "00101"
      opc: ""
      op: "<OP>"
      key: "<K>"
      sequenceNumber: "16f3b3f70fc2"

    - {ueId-start: 208014567891201, ueId-end: 208014567891201, opc: <OPC2>, key: <K2>, sequenceNumber: 96}
    device-groups:
    - mtu: {{ mtu }}
""", [(ONE, K, OPC), (TWO, K, OPC), ("208014567891201", K2, OPC2)], 0x16f3b3f70fc2),
    "srsRAN Project": ("ue1,<ONE>,<K>,op,<OP>,8000,9,10.45.1.2\n# a note\nue2,<TWO>,<K2>,opc,<OPC2>,8000,9,dynamic\n",
                       BOTH, None),
    "Amarisoft": ("""\
/* the core's own settings */
#define N 2
{
  log_filename: `/tmp/mme${N}.log`, pdn_list: [{ access_point_name: "default" }],
  ue_db: [{
    sim_algo: "milenage", // it's the first
    imsi: "<ONE>", amf: 0x9001, sqn: "000000001234",
    K: "fec86ba6eb707ed08905757b1bb44bff", opc: "<OPC>",
    count: 2,
  },
#if 0
  { sim_algo: "milenage", imsi: "001010000000001", K: "<K>", opc: "<OPC>" },
#else
  { sim_algo: "milenage", imsi: "001010000000002", K: "<K>", op: "<OP>" },
#endif
  /* { sim_algo: "milenage", imsi: "001010000000003", K: "<K>", op: "<OP>" }, */
  ],
}
""", [(ONE, K[:-2] + "ff", OPC), (TWO, K[:-3] + "c00", OPC), ("001010000000002", K, OPC)], 0x1234),
    "Amarisoft's UE simulator": ("""\
#define UE_COUNT 2
#define KEY "<K>" // the first UE's
#define MODE UE_COUNT
{ include "rf_driver/config.cfg",
  ue_list: [{
#if MODE == 1
    sim_algo: "xor",
#elif MODE >= 2
    sim_algo: "milenage",
#else
    sim_algo: "tuak",
#endif
    imsi: "<ONE>", K: KEY, opc: "<OPC>", ue_count: UE_COUNT,
#ifdef FROM_THE_INCLUDED_FILE
    tun_setup_script: "ue-ifup",
#endif
    speed: 3 * (UE_COUNT + 1), sim_events: [{files: 1}],
  },
# if 1 == 0
  { imsi: "001010000000001", K: KEY },
# endif
]}
""", [(ONE, K, OPC), (TWO, K[:-2] + "90", OPC)], None),
    "hostapd with remarks": ("<ONE> <K> <OPC> 8000 000000001214 # the first card\n", FIRST, 0x1234),
    "UERANSIM as a template": ("supi: 'imsi-<ONE>'\nkey: '<K>'\nop: '<OPC>'\nopType: 'OPC'\n"
                               "gnbSearchList:\n  - {{ gnb.ip }}\n", FIRST, None),
    "hostapd": ("# IMSI Ki OPc AMF SQN [RES_len]\n<ONE> <K> <OPC> 61df 000000001214\n\n<TWO> <K2> <OPC2> 8000 000000000000 8\n",
                BOTH, 0x1234),
    "UERANSIM 2": ("supi: 'imsi-<ONE>'\nplmn:\n  mcc: 1\n  mnc: 1\nkey: '<K>'\nop: '<OP>'\namf: '8000'\n", FIRST, None),
    "UERANSIM 1": ("ue.snn: '5G:mnc001.mcc001.3gppnetwork.org'\nue.key: '<K>'\nue.op: '<OP>'\nue.supi: 'imsi-<ONE>'\n",
                   FIRST, None),
    "names between slashes": ("Var_Out: IMSI / Auth Key / Shelf Code / OPC\n<ONE> <K> 7 <OPC>\n", FIRST, None),
    "names one space apart": ("IMSI Auth Key PIN 1 Operator Code\n<ONE> <K> 1234 <OP>\n", FIRST, None),
    "the key's name in brackets": ("IMSI,Key (Ki),Operator Code (OPc)\n<ONE>,<K>,<OPC>\n", FIRST, None),
    "names that mean other things": ("Insert into slot 1\nSequence number,UE ID,SUPI,Access class,Ki,OPc\n"
                                     "SN-1,7,<ONE>,gold,<K>,<OPC>\n", FIRST, None),
    "names two spaces apart": ("IMSI             Auth Key  Shelf Code  OPc\n<ONE> <K> 7 <OPC>\n", FIRST, None),
}.items()}
