PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE IF NOT EXISTS "regions" (
  "code" varchar not null,
  "name" varchar,
  primary key ("code")
);
INSERT INTO regions VALUES('NO','Nørth');
CREATE TABLE IF NOT EXISTS "accounts" (
  "id" integer primary key autoincrement,
  "version" integer,
  "tenant" varchar,
  "name" varchar,
  "email" varchar,
  "text" text,
  "integer" integer,
  "number" real,
  "bigint" bigint,
  "decimal" decimal_text,
  "boolean" boolean,
  "date" date,
  "time" time,
  "datetime" datetime,
  "json" json_text,
  "tier" varchar,
  "region" varchar,
  "address_street" varchar,
  "address_city" varchar,
  "days" json_text,
  "places" json_text,
  foreign key ("region") references "regions" ("code")
);
INSERT INTO accounts VALUES(1,1,'a','Zoë 😀 O''Neil \ "?"','zoe@example.com',replace('two\nlines','\n',char(10)),-9007199254740991,0.10000000000000000555,9007199254740993,'1234567890.123456789',1,'2024-02-29','07:08:09.123','2024-10-27 00:30:00.456','{"list":[1,null,"x"]}','gold','NO','1 High St','','["2024-01-01"]','[{"street":"","city":"Oslo"}]');
CREATE TABLE IF NOT EXISTS "lines" (
  "id" integer primary key autoincrement,
  "item" varchar,
  "price" decimal_text(19,2),
  "accountId" integer,
  foreign key ("accountId") references "accounts" ("id")
);
INSERT INTO lines VALUES(1,'Ink','0.10',1);
INSERT INTO lines VALUES(2,'Pen',NULL,1);
CREATE TABLE IF NOT EXISTS "formbinding_seeds" (
  "name" varchar not null,
  primary key ("name")
);
INSERT INTO formbinding_seeds VALUES('regions');
CREATE TABLE IF NOT EXISTS "formbinding_requests" (
  "id" varchar not null,
  "result" text,
  "created" bigint,
  primary key ("id")
);
INSERT INTO formbinding_requests VALUES('c0729f3ecc21c1c051eb535cc24a8f6c62aa74316f8f9c72817ed6f3a6b93733','[{"id":1,"lines":[{"id":1},{"id":2}]}]',1797753763704);
INSERT INTO formbinding_requests VALUES('3f5643af7d81249039bbd74ffa8610f331d8eba45844445220b3692359957457','[{"id":1}]',1797753768878);
CREATE TABLE IF NOT EXISTS "contact" (
  "id" integer primary key autoincrement,
  "full_name" varchar,
  "age" real,
  "born" date,
  "news" boolean,
  "topic" varchar,
  "message" text
);
INSERT INTO contact VALUES(1,'Zoë',41.0,'1984-02-29',1,'Help',replace('two\nlines','\n',char(10)));
DELETE FROM sqlite_sequence;
INSERT INTO sqlite_sequence VALUES('accounts',1);
INSERT INTO sqlite_sequence VALUES('lines',2);
INSERT INTO sqlite_sequence VALUES('contact',1);
CREATE UNIQUE INDEX "accounts_email_unique" on "accounts" ("email");
CREATE INDEX "accounts_region_index" on "accounts" ("region");
CREATE INDEX "lines_accountId_index" on "lines" ("accountId");
CREATE INDEX "formbinding_requests_created_index" on "formbinding_requests" ("created");
COMMIT;
