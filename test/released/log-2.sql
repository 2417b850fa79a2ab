BEGIN TRANSACTION;
CREATE TABLE contacts (
     id TEXT PRIMARY KEY, call TEXT NOT NULL, grid TEXT, myCall TEXT NOT NULL, myGrid TEXT NOT NULL,
     startUtcMs INTEGER NOT NULL, endUtcMs INTEGER NOT NULL, frequencyHz INTEGER NOT NULL, rxFrequencyHz INTEGER NOT NULL,
     mode TEXT NOT NULL, reportSent TEXT, reportReceived TEXT, powerWatts REAL, complete INTEGER NOT NULL, exchanges TEXT NOT NULL
   , band TEXT NOT NULL DEFAULT '', eme INTEGER NOT NULL DEFAULT 1, confirmed INTEGER NOT NULL DEFAULT 0, words TEXT NOT NULL DEFAULT '', adif TEXT) STRICT;
INSERT INTO "contacts" VALUES('a','W6XYZ','CM87','K1ABC','FN42HN',1793408400000,1793408700000,1296065000,1296065000,'Q65-60C','-17','-20',500.0,1,'[{"periodUtcMs":1793408400000,"direction":"received","message":"<PJ4/K1ABC> W6XYZ CM87"}]','23cm',1,0,' w6xyz cm87 q65-60c 23cm 2026-10-31 eme ',NULL);
INSERT INTO "contacts" VALUES('1793415600000 SM2ABC 2m JT65  1','SM2ABC',NULL,'','',1793415600000,1793415600000,0,0,'JT65',NULL,NULL,NULL,1,'[]','2m',1,0,' sm2abc jt65 2m 2026-10-31 eme åke ','{"CALL":"SM2ABC","QSO_DATE":"20261031","TIME_ON":"0300","BAND":"2m","MODE":"JT65","PROP_MODE":"EME","NAME":"Åke","SIZE":"M"}');
CREATE TABLE deleted (json TEXT NOT NULL) STRICT;
INSERT INTO "deleted" VALUES('{"id":"1793408400000 G4ABC 2m JT65  1","call":"G4ABC","grid":null,"myCall":"","myGrid":"","startUtcMs":1793408400000,"endUtcMs":1793408400000,"frequencyHz":0,"rxFrequencyHz":0,"mode":"JT65","reportSent":null,"reportReceived":null,"powerWatts":null,"complete":true,"exchanges":[],"adif":{"CALL":"G4ABC","QSO_DATE":"20261031","TIME_ON":"010000","BAND":"2m","MODE":"JT65","PROP_MODE":"EME"}}');
CREATE TABLE fieldTypes (name TEXT PRIMARY KEY, type TEXT NOT NULL, definition TEXT) STRICT;
INSERT INTO "fieldTypes" VALUES('SIZE','E','Size,{S,M}');
CREATE INDEX contactsByTime ON contacts (startUtcMs);
CREATE INDEX contactsByCall ON contacts (call, startUtcMs);
CREATE INDEX emeContacts ON contacts (startUtcMs) WHERE eme;
COMMIT;
PRAGMA user_version = 2;
