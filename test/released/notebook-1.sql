CREATE TABLE skeds (id TEXT PRIMARY KEY, utcMs INTEGER NOT NULL, json TEXT NOT NULL) STRICT;
CREATE TABLE measurements (id TEXT PRIMARY KEY, utcMs INTEGER NOT NULL, json TEXT NOT NULL) STRICT;
INSERT INTO skeds VALUES ('a1', 1798761000000, '{"id":"a1","call":"PJ4/W6XYZ","grid":"FK52","startUtcMs":1798761000000,"minutes":30,"frequencyHz":1296070000,"mode":"CW-150","txFirst":false}');
INSERT INTO measurements VALUES ('1798700000000-echo', 1798700000000, '{"id":"1798700000000-echo","utcMs":1798700000000,"band":"2m","frequencyHz":144120000,"kind":"echo","pulses":50,"echo":{"snrDb":-24.5,"uncertaintyDb":0.7,"frequencyErrorHz":0.1,"widthHz":0.3},"predictedSnrDb":-15.2,"predictedSpreadHz":1.4}');
INSERT INTO measurements VALUES ('1798730000000-sun', 1798730000000, '{"id":"1798730000000-sun","utcMs":1798730000000,"band":"23cm","frequencyHz":1296065000,"kind":"sun","yDb":11.1,"fluxSfu":58,"gOverTsDb":11.2,"predictedGOverTsDb":11.1,"scan":null}');
PRAGMA user_version = 1;
