BEGIN TRANSACTION;
CREATE TABLE contacts (
     id TEXT PRIMARY KEY, call TEXT NOT NULL, grid TEXT, myCall TEXT NOT NULL, myGrid TEXT NOT NULL,
     startUtcMs INTEGER NOT NULL, endUtcMs INTEGER NOT NULL, frequencyHz INTEGER NOT NULL, rxFrequencyHz INTEGER NOT NULL,
     mode TEXT NOT NULL, reportSent TEXT, reportReceived TEXT, powerWatts REAL, complete INTEGER NOT NULL, exchanges TEXT NOT NULL
   ) STRICT;
INSERT INTO "contacts" VALUES('a','PJ4/W6XYZ','FK52','K1ABC','FN42HN',1798761480000,1798761780000,2320100000,2304100000,'JT65C','O','-19',60.0,1,'[{"periodUtcMs":1798761480000,"direction":"received","message":"''); DROP TABLE"}]');
CREATE INDEX contactsByTime ON contacts (startUtcMs);
COMMIT;
PRAGMA user_version = 1;
