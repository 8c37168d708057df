CREATE TABLE "kysely_migration" ("name" varchar(255) not null primary key, "timestamp" varchar(255) not null);
CREATE TABLE "kysely_migration_lock" ("id" varchar(255) not null primary key, "is_locked" integer default 0 not null);
CREATE TABLE library_files (
    path TEXT PRIMARY KEY, mtime_ms REAL NOT NULL, ctime_ms REAL NOT NULL, size INTEGER NOT NULL, content TEXT NOT NULL
  );
CREATE TABLE requests (
    id TEXT PRIMARY KEY,
    created_at INTEGER NOT NULL,
    owner_id TEXT NOT NULL,
    guild_id TEXT,
    channel_id TEXT,
    actor TEXT NOT NULL,
    selection TEXT NOT NULL,
    entries TEXT NOT NULL,
    parent_id TEXT,
    label TEXT NOT NULL,
    private INTEGER NOT NULL,
    adult INTEGER NOT NULL,
    destination TEXT,
    message_id TEXT,
    delivery TEXT NOT NULL,
    delivery_attempts INTEGER NOT NULL,
    delivery_due_at INTEGER,
    delivery_error TEXT
  , dm_channel_id TEXT, maybe_shown INTEGER NOT NULL DEFAULT 0) STRICT;
CREATE TABLE jobs (
    id TEXT PRIMARY KEY,
    request_id TEXT NOT NULL REFERENCES requests ON DELETE CASCADE,
    created_at INTEGER NOT NULL,
    status TEXT NOT NULL,
    plan TEXT NOT NULL,
    provisional INTEGER NOT NULL,
    background INTEGER NOT NULL,
    turn REAL NOT NULL,
    attempts INTEGER NOT NULL,
    failed_on TEXT NOT NULL,
    server_id TEXT,
    prompt_id TEXT,
    finished_at INTEGER,
    render_ms INTEGER,
    error TEXT
  , expected_ms INTEGER NOT NULL DEFAULT 0, counts_as INTEGER NOT NULL DEFAULT 1) STRICT;
CREATE TABLE facts (name TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
CREATE TABLE api_keys (
    id TEXT PRIMARY KEY, name TEXT NOT NULL, hash TEXT NOT NULL, created_at INTEGER NOT NULL
  ) STRICT;
CREATE TABLE api_sessions (hash TEXT PRIMARY KEY, expires_at INTEGER NOT NULL) STRICT;
CREATE TABLE images (
    id TEXT PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    request_id TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    owner_id TEXT NOT NULL,
    guild_id TEXT,
    channel_id TEXT,
    private INTEGER NOT NULL,
    adult INTEGER NOT NULL,
    file TEXT NOT NULL,
    width INTEGER NOT NULL,
    height INTEGER NOT NULL,
    bytes INTEGER NOT NULL,
    favourites INTEGER NOT NULL DEFAULT 0,
    position INTEGER NOT NULL DEFAULT 0
  , pixel_flag TEXT, unlisted INTEGER NOT NULL DEFAULT 0) STRICT, WITHOUT ROWID;
CREATE VIRTUAL TABLE image_search USING fts5 (
    tokens, content = '', contentless_delete = 1, detail = none, tokenize = "ascii tokenchars '_'"
  );
CREATE TABLE image_totals (id INTEGER PRIMARY KEY, bytes INTEGER NOT NULL) STRICT;
CREATE TABLE discarded_files (file TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;
CREATE TABLE gallery_searches (
    id TEXT PRIMARY KEY, owner_id TEXT NOT NULL, filters TEXT NOT NULL, cursors TEXT NOT NULL, used_at INTEGER NOT NULL
  ) STRICT;
CREATE TABLE favourites (
    image_id TEXT NOT NULL REFERENCES images ON DELETE CASCADE,
    user_id TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    PRIMARY KEY (image_id, user_id)
  ) STRICT, WITHOUT ROWID;
CREATE TABLE covers (
    kind TEXT NOT NULL,
    entry_id TEXT NOT NULL,
    file TEXT NOT NULL,
    image_id TEXT, adult INTEGER NOT NULL DEFAULT 0,
    PRIMARY KEY (kind, entry_id)
  ) STRICT;
CREATE TABLE preferences (user_id TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
CREATE TABLE studio_panels (
    id TEXT PRIMARY KEY, owner_id TEXT NOT NULL, state TEXT NOT NULL, used_at INTEGER NOT NULL
  ) STRICT;
CREATE TABLE studio_presets (
    owner_id TEXT NOT NULL, name_key TEXT NOT NULL, name TEXT NOT NULL, draft TEXT NOT NULL,
    PRIMARY KEY (owner_id, name_key)
  ) STRICT;
CREATE TABLE studio_runs (
    owner_id TEXT PRIMARY KEY, actor TEXT NOT NULL, "order" TEXT NOT NULL, state TEXT NOT NULL,
    cap INTEGER NOT NULL, placed INTEGER NOT NULL, made INTEGER NOT NULL,
    request_id TEXT, error TEXT, changed_at INTEGER NOT NULL
  ) STRICT;
CREATE TABLE guild_settings (guild_id TEXT PRIMARY KEY, value TEXT NOT NULL) STRICT;
CREATE TABLE bans (
    guild_id TEXT NOT NULL,
    user_id TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    banned_by TEXT NOT NULL,
    reason TEXT NOT NULL, ends_at INTEGER,
    PRIMARY KEY (guild_id, user_id)
  ) STRICT;
CREATE TABLE audit_log (
    id TEXT PRIMARY KEY,
    created_at INTEGER NOT NULL,
    guild_id TEXT,
    actor_id TEXT NOT NULL,
    action TEXT NOT NULL,
    detail TEXT NOT NULL
  , actor_name TEXT) STRICT, WITHOUT ROWID;
CREATE TABLE gallery_opt_outs (user_id TEXT PRIMARY KEY) STRICT;
CREATE TABLE gallery_posts (
    image_id TEXT NOT NULL,
    guild_id TEXT NOT NULL,
    channel_id TEXT NOT NULL,
    message_id TEXT NOT NULL,
    kind TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    PRIMARY KEY (image_id, message_id)
  ) STRICT;
CREATE TABLE schedules (
    id TEXT PRIMARY KEY,
    guild_id TEXT NOT NULL,
    channel_id TEXT NOT NULL,
    kind TEXT NOT NULL,
    title TEXT,
    typed_time TEXT NOT NULL,
    cron TEXT NOT NULL,
    time_zone TEXT NOT NULL,
    count INTEGER NOT NULL,
    selection TEXT NOT NULL,
    next_at INTEGER,
    paused_reason TEXT,
    prepare_at INTEGER,
    request_id TEXT,
    last_character TEXT
  , contest TEXT) STRICT;
CREATE TABLE schedule_slots (
    id TEXT PRIMARY KEY,
    schedule_id TEXT REFERENCES schedules ON DELETE CASCADE,
    guild_id TEXT NOT NULL,
    channel_id TEXT NOT NULL,
    slot_at INTEGER NOT NULL,
    since INTEGER NOT NULL,
    manual INTEGER NOT NULL,
    state TEXT NOT NULL,
    image_ids TEXT NOT NULL DEFAULT '[]',
    first_sent_at INTEGER,
    attempts INTEGER NOT NULL DEFAULT 0,
    due_at INTEGER,
    note TEXT, contest_id TEXT,
    UNIQUE (schedule_id, slot_at, manual)
  ) STRICT;
CREATE TABLE featured_images (
    image_id TEXT NOT NULL REFERENCES images ON DELETE CASCADE,
    kind TEXT NOT NULL,
    slot_id TEXT NOT NULL,
    PRIMARY KEY (image_id, kind)
  ) STRICT, WITHOUT ROWID;
CREATE TABLE reports (
    id TEXT PRIMARY KEY,
    created_at INTEGER NOT NULL,
    guild_id TEXT,
    channel_id TEXT,
    image_id TEXT NOT NULL,
    owner_id TEXT,
    reporter_id TEXT NOT NULL,
    reason TEXT NOT NULL,
    status TEXT NOT NULL,
    handled_by TEXT,
    handled_at INTEGER,
    notice_channel_id TEXT,
    notice_message_id TEXT
  ) STRICT;
CREATE TABLE errands (
    id TEXT PRIMARY KEY, errand TEXT NOT NULL UNIQUE, attempts INTEGER NOT NULL, due_at INTEGER NOT NULL
  ) STRICT;
CREATE TABLE departures (guild_id TEXT PRIMARY KEY, left_at INTEGER NOT NULL) STRICT;
CREATE TABLE tasks (
    id TEXT PRIMARY KEY,
    kind TEXT NOT NULL,
    created_at INTEGER NOT NULL,
    actor TEXT NOT NULL,
    params TEXT NOT NULL,
    status TEXT NOT NULL,
    total INTEGER,
    result TEXT,
    error TEXT,
    finished_at INTEGER
  ) STRICT;
CREATE TABLE task_items (
    task_id TEXT NOT NULL REFERENCES tasks ON DELETE CASCADE,
    position INTEGER NOT NULL,
    item TEXT NOT NULL,
    status TEXT NOT NULL,
    memo TEXT,
    result TEXT,
    error TEXT,
    PRIMARY KEY (task_id, position)
  ) STRICT, WITHOUT ROWID;
CREATE TABLE discarded_covers (file TEXT PRIMARY KEY) STRICT, WITHOUT ROWID;
CREATE TABLE model_files (id TEXT PRIMARY KEY, data TEXT NOT NULL) STRICT;
CREATE TABLE model_links (id TEXT PRIMARY KEY, data TEXT NOT NULL) STRICT;
CREATE TABLE model_sidecars (id TEXT PRIMARY KEY, data TEXT NOT NULL) STRICT;
CREATE TABLE model_headers (id TEXT PRIMARY KEY, data TEXT NOT NULL) STRICT;
CREATE TABLE model_usage (id TEXT PRIMARY KEY, data TEXT NOT NULL) STRICT;
CREATE TABLE pools (name TEXT PRIMARY KEY, definition TEXT NOT NULL, position TEXT) STRICT, WITHOUT ROWID;
CREATE TABLE recipes (
    position INTEGER PRIMARY KEY,
    id TEXT NOT NULL UNIQUE,
    has_picture INTEGER NOT NULL,
    identity TEXT NOT NULL,
    favourite INTEGER NOT NULL,
    tags TEXT NOT NULL,
    words TEXT NOT NULL,
    document TEXT NOT NULL
  ) STRICT;
CREATE TABLE shown_recipes (
    id TEXT PRIMARY KEY,
    owner_id TEXT NOT NULL,
    guild_id TEXT,
    created_at INTEGER NOT NULL,
    value TEXT NOT NULL
  ) STRICT;
CREATE TABLE drafts (
    id TEXT PRIMARY KEY,
    created_at INTEGER NOT NULL,
    owner_id TEXT NOT NULL,
    request TEXT NOT NULL,
    entries TEXT NOT NULL,
    tags TEXT NOT NULL
  ) STRICT;
CREATE TABLE journal (
    id TEXT PRIMARY KEY, kind TEXT NOT NULL, attempts INTEGER NOT NULL, due_at INTEGER NOT NULL, work TEXT NOT NULL
  ) STRICT;
CREATE TABLE trashed_entries (trash_id TEXT PRIMARY KEY, kind TEXT NOT NULL, entry_id TEXT NOT NULL) STRICT;
CREATE TABLE own_characters (
    id TEXT PRIMARY KEY, owner_id TEXT NOT NULL, owner_name TEXT NOT NULL, name TEXT NOT NULL,
    value TEXT NOT NULL, portrait TEXT, revision INTEGER NOT NULL
  ) STRICT;
CREATE TABLE character_shares (
    character_id TEXT NOT NULL REFERENCES own_characters (id) ON DELETE CASCADE,
    guild_id TEXT NOT NULL, owner_id TEXT NOT NULL, status TEXT NOT NULL,
    PRIMARY KEY (character_id, guild_id)
  ) STRICT;
CREATE TABLE contests (
    id TEXT PRIMARY KEY, guild_id TEXT NOT NULL, channel_id TEXT NOT NULL, thread_id TEXT, rules TEXT NOT NULL,
    opened_at INTEGER NOT NULL, closes_at INTEGER NOT NULL, closed INTEGER NOT NULL DEFAULT 0
  ) STRICT;
CREATE TABLE contest_entries (
    contest_id TEXT NOT NULL REFERENCES contests ON DELETE CASCADE,
    image_id TEXT NOT NULL REFERENCES images ON DELETE CASCADE,
    owner_id TEXT NOT NULL, entered INTEGER NOT NULL,
    PRIMARY KEY (contest_id, image_id)
  ) STRICT;
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('001-library','2026-12-24T22:46:13.987Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('002-jobs','2026-12-24T22:46:13.991Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('003-gallery','2026-12-24T22:46:13.993Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('004-preferences','2026-12-24T22:46:13.994Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('005-studio','2026-12-24T22:46:13.995Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('006-community','2026-12-24T22:46:13.996Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('007-schedules','2026-12-24T22:46:13.997Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('008-moderation','2026-12-24T22:46:13.998Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('009-tasks','2026-12-24T22:46:13.999Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('010-showing','2026-12-24T22:46:14.000Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('011-models','2026-12-24T22:46:14.001Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('012-pools','2026-12-24T22:46:14.002Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('013-recipes','2026-12-24T22:46:14.003Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('014-drafts','2026-12-24T22:46:14.004Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('015-direct-messages','2026-12-24T22:46:14.005Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('016-plan-pictures','2026-12-24T22:46:14.006Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('017-journal','2026-12-24T22:46:14.007Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('018-characters','2026-12-24T22:46:14.008Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('019-costs','2026-12-24T22:46:14.009Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('020-community-tools','2026-12-24T22:46:14.010Z');
REPLACE INTO "kysely_migration_lock" ("id","is_locked") VALUES ('migration_lock',0);
REPLACE INTO "library_files" ("path","mtime_ms","ctime_ms","size","content") VALUES ('characters/wren.json',1798152369644.6521,1798152369644.6521,107,'{"character_name":"Wren","identity":{"hair":"silver hair"},"unknown_key":[1]}');
REPLACE INTO "library_files" ("path","mtime_ms","ctime_ms","size","content") VALUES ('clothing/apron.json',1798152369648.6521,1798152369648.6521,125,'{"wardrobe":{"top":"canvas apron"},"lora":{"lora_name":"ink.safetensors","lora_weight":0.6}}');
REPLACE INTO "library_files" ("path","mtime_ms","ctime_ms","size","content") VALUES ('presets/baker.json',1798152369648.6521,1798152369648.6521,71,'{"character":"wren","outfit":"apron","prompt":"__bread__"}');
REPLACE INTO "library_files" ("path","mtime_ms","ctime_ms","size","content") VALUES ('wildcards/bread.txt',1798152369648.6521,1798152369648.6521,9,'["rye loaf"]');
REPLACE INTO "requests" ("id","created_at","owner_id","guild_id","channel_id","actor","selection","entries","parent_id","label","private","adult","destination","message_id","delivery","delivery_attempts","delivery_due_at","delivery_error","dm_channel_id","maybe_shown") VALUES ('1rqlza38tk0a2560c86a',1798152381291,'1585790717609902082','1585790717605707776','1585790717609902081','{"id":"1585790717609902082","name":"ada","place":{"surface":"discord","guildId":"1585790717605707776","channelId":"1585790717609902081","ageRestricted":false},"roleIds":["1585790717605707776"],"isModerator":false,"isAdmin":false,"isOperator":false}','{"preset":"baker","width":64,"height":64,"seed":"18446744073709551615","negative":"blurry"}','[{"kind":"character","id":"wren","slug":"wren","name":"Wren","file":"characters/wren.json","adult":false,"minor":false,"data":{"character_name":"Wren","identity":{"hair":"silver hair"},"unknown_key":[1]}},{"kind":"outfit","id":"apron","slug":"apron","name":"apron","file":"clothing/apron.json","adult":false,"minor":false,"data":{"wardrobe":{"top":"canvas apron"},"lora":{"lora_name":"ink.safetensors","lora_weight":0.6}}},{"kind":"preset","id":"baker","slug":"baker","name":"baker","file":"presets/baker.json","adult":false,"minor":false,"data":{"character":"wren","outfit":"apron","prompt":"__bread__"}}]',NULL,'Wren · apron · baker',0,0,NULL,'1585790766758756352','delivered',0,NULL,NULL,NULL,1);
REPLACE INTO "requests" ("id","created_at","owner_id","guild_id","channel_id","actor","selection","entries","parent_id","label","private","adult","destination","message_id","delivery","delivery_attempts","delivery_due_at","delivery_error","dm_channel_id","maybe_shown") VALUES ('1rqlza6sd812a3770ba1',1798152382943,'1585790717609902082','1585790717605707776','1585790717609902081','{"id":"1585790717609902082","name":"ada","place":{"surface":"discord","guildId":"1585790717605707776","channelId":"1585790717609902081","ageRestricted":false},"roleIds":["1585790717605707776"],"isModerator":false,"isAdmin":false,"isOperator":false}','{"character":"wren, Zyra","width":64,"height":64,"negative":"blurry"}','[{"kind":"character","id":"wren","slug":"wren","name":"Wren","file":"characters/wren.json","adult":false,"minor":false,"data":{"character_name":"Wren","identity":{"hair":"silver hair"},"unknown_key":[1]}}]',NULL,'Wren · Zyra',0,0,NULL,'1585790773440282624','delivered',0,NULL,NULL,NULL,1);
REPLACE INTO "requests" ("id","created_at","owner_id","guild_id","channel_id","actor","selection","entries","parent_id","label","private","adult","destination","message_id","delivery","delivery_attempts","delivery_due_at","delivery_error","dm_channel_id","maybe_shown") VALUES ('1rqlza7fo4fad4c6d3e7',1798152383245,'operator',NULL,NULL,'{"id":"operator","name":"Operator","place":{"surface":"admin"},"roleIds":[],"isModerator":false,"isAdmin":false,"isOperator":true}','{"preset":"baker","width":64,"height":64,"negative":"blurry","steps":25,"cfg":5,"checkpoint":"alpha.safetensors"}','[{"kind":"character","id":"wren","slug":"wren","name":"Wren","file":"characters/wren.json","adult":false,"minor":false,"data":{"character_name":"Wren","identity":{"hair":"silver hair"},"unknown_key":[1]}},{"kind":"outfit","id":"apron","slug":"apron","name":"apron","file":"clothing/apron.json","adult":false,"minor":false,"data":{"wardrobe":{"top":"canvas apron"},"lora":{"lora_name":"ink.safetensors","lora_weight":0.6}}},{"kind":"preset","id":"baker","slug":"baker","name":"baker","file":"presets/baker.json","adult":false,"minor":false,"data":{"character":"wren","outfit":"apron","prompt":"__bread__"}}]','1rqlza38tk0a2560c86a','Wren · apron · baker',0,0,NULL,NULL,'none',0,NULL,NULL,NULL,0);
REPLACE INTO "requests" ("id","created_at","owner_id","guild_id","channel_id","actor","selection","entries","parent_id","label","private","adult","destination","message_id","delivery","delivery_attempts","delivery_due_at","delivery_error","dm_channel_id","maybe_shown") VALUES ('1rqlza80w0ba42b7a667',1798152383520,'operator',NULL,NULL,'{"id":"operator","name":"Operator","place":{"surface":"admin"},"roleIds":[],"isModerator":false,"isAdmin":false,"isOperator":true}','{"character":"wren","width":64,"height":64}','[{"kind":"character","id":"wren","slug":"wren","name":"Wren","file":"characters/wren.json","adult":false,"minor":false,"data":{"character_name":"Wren","identity":{"hair":"silver hair"},"unknown_key":[1]}}]',NULL,'Wren',0,0,NULL,NULL,'none',0,NULL,NULL,NULL,0);
REPLACE INTO "jobs" ("id","request_id","created_at","status","plan","provisional","background","turn","attempts","failed_on","server_id","prompt_id","finished_at","render_ms","error","expected_ms","counts_as") VALUES ('1rqlza38wcf842237d36','1rqlza38tk0a2560c86a',1798152381291,'done','{"version":2,"positive":"(solo:1.2), wren, silver hair, canvas apron, rye loaf","negative":"blurry, nsfw, nude, naked, explicit, nipples, genitals, sex","face":"wren, silver hair","hand":"","loras":[{"name":"ink.safetensors","weight":0.6}],"checkpoint":"alpha.safetensors","seed":"18446744073709551615","width":64,"height":64,"samplePixels":1048576,"steps":25,"cfg":5,"sampler":"euler_ancestral","scheduler":"normal","vae":null,"clipSkip":null,"vPrediction":false,"textEncoders":null,"workflow":null,"pictures":[],"entries":[{"kind":"character","id":"wren","slug":"wren","name":"Wren","adult":false,"minor":false},{"kind":"outfit","id":"apron","slug":"apron","name":"apron","adult":false,"minor":false},{"kind":"preset","id":"baker","slug":"baker","name":"baker","adult":false,"minor":false}],"warnings":[{"key":"render.noDetailer"}]}',0,0,1.0,0,'[]','127-0-0-1-37033','cc62844a-da72-46b4-aa3a-8115761c4d76',1798152381765,73,NULL,10000,1);
REPLACE INTO "jobs" ("id","request_id","created_at","status","plan","provisional","background","turn","attempts","failed_on","server_id","prompt_id","finished_at","render_ms","error","expected_ms","counts_as") VALUES ('1rqlza6sd979dc3fa093','1rqlza6sd812a3770ba1',1798152382943,'done','{"version":2,"positive":"2others, wren, silver hair, Zyra, teal braid, simple background","negative":"blurry, nsfw, nude, naked, explicit, nipples, genitals, sex","face":"","hand":"","subjects":[{"id":"wren","region":{"positive":"2others, wren, silver hair, simple background","face":"wren, silver hair","hand":"","loras":[]}},{"id":"own_1798152382791527249","region":{"positive":"2others, Zyra, teal braid, simple background","face":"Zyra, teal braid","hand":"","loras":[]}}],"loras":[],"checkpoint":"alpha.safetensors","seed":"9424153263","width":64,"height":64,"samplePixels":1048576,"steps":25,"cfg":5,"sampler":"euler_ancestral","scheduler":"normal","vae":null,"clipSkip":null,"vPrediction":false,"textEncoders":null,"workflow":null,"pictures":[],"entries":[{"kind":"character","id":"wren","slug":"wren","name":"Wren","adult":false,"minor":false},{"kind":"character","id":"own_1798152382791527249","slug":"own_1798152382791527249","name":"Zyra","adult":false,"minor":false,"marks":["upload"]}],"warnings":[{"key":"render.noDetailer"}]}',0,0,3.0,0,'[]','127-0-0-1-37033','bf0343e0-642a-40ca-8c8f-fe66ca2025bd',1798152383058,53,NULL,146,1);
REPLACE INTO "jobs" ("id","request_id","created_at","status","plan","provisional","background","turn","attempts","failed_on","server_id","prompt_id","finished_at","render_ms","error","expected_ms","counts_as") VALUES ('1rqlza7fo542c6da4f09','1rqlza7fo4fad4c6d3e7',1798152383245,'done','{"version":2,"positive":"(solo:1.2), wren, silver hair, canvas apron, rye loaf","negative":"blurry, nsfw, nude, naked, explicit, nipples, genitals, sex","face":"wren, silver hair","hand":"","loras":[{"name":"ink.safetensors","weight":0.6}],"checkpoint":"alpha.safetensors","seed":"369115309","width":64,"height":64,"samplePixels":1048576,"steps":25,"cfg":5,"sampler":"euler_ancestral","scheduler":"normal","vae":null,"clipSkip":null,"vPrediction":false,"textEncoders":null,"workflow":null,"pictures":[{"role":"start","file":"2026-12-24/1rqlza38wcf842237d36.png","strength":1,"uploaded":false,"signs":[],"margins":{"left":16,"right":16,"top":16,"bottom":16,"width":96,"height":96}}],"entries":[{"kind":"character","id":"wren","slug":"wren","name":"Wren","adult":false,"minor":false},{"kind":"outfit","id":"apron","slug":"apron","name":"apron","adult":false,"minor":false},{"kind":"preset","id":"baker","slug":"baker","name":"baker","adult":false,"minor":false}],"warnings":[{"key":"render.noDetailer"}],"step":"extend"}',0,0,4.0,0,'[]','127-0-0-1-37033','986f38ae-0b47-4ced-bed9-c59914a13607',1798152383467,48,NULL,27,1);
REPLACE INTO "jobs" ("id","request_id","created_at","status","plan","provisional","background","turn","attempts","failed_on","server_id","prompt_id","finished_at","render_ms","error","expected_ms","counts_as") VALUES ('1rqlza80w16b709f5328','1rqlza80w0ba42b7a667',1798152383520,'pending','{"version":2,"positive":"(solo:1.2), wren, silver hair, simple background","negative":"nsfw, nude, naked, explicit, nipples, genitals, sex","face":"wren, silver hair","hand":"","loras":[],"checkpoint":"alpha.safetensors","seed":"1609399706","width":64,"height":64,"samplePixels":1048576,"steps":25,"cfg":5,"sampler":"euler_ancestral","scheduler":"normal","vae":null,"clipSkip":null,"vPrediction":false,"textEncoders":null,"workflow":null,"pictures":[],"entries":[{"kind":"character","id":"wren","slug":"wren","name":"Wren","adult":false,"minor":false}],"warnings":[]}',0,0,5.0,0,'[]',NULL,NULL,NULL,NULL,NULL,48,1);
REPLACE INTO "facts" ("name","value") VALUES ('registered-commands','"92e0834154e1b8dddc416f06faf6a8d18344b2178edd344b2b51cd46f1616742"');
REPLACE INTO "facts" ("name","value") VALUES ('showcase-read-until','1798152383008');
REPLACE INTO "facts" ("name","value") VALUES ('queue-switches','{"paused":true,"drained":[]}');
REPLACE INTO "facts" ("name","value") VALUES ('render-costs','{"rates":[["alpha.safetensors",[73,26.5,48]]],"pictures":[{"rate":73,"ms":73},{"rate":26.5,"ms":53},{"rate":48,"ms":48}]}');
REPLACE INTO "api_keys" ("id","name","hash","created_at") VALUES ('admin','admin','056df77b2d4d389ede540623bf2ee850765e8ee51f438867c6ff9c448d6ddab6',1798152375494);
REPLACE INTO "images" ("id","request_id","created_at","owner_id","guild_id","channel_id","private","adult","file","width","height","bytes","favourites","position","pixel_flag","unlisted") VALUES ('1rqlza38wcf842237d36','1rqlza38tk0a2560c86a',1798152381766,'1585790717609902082','1585790717605707776','1585790717609902081',0,0,'2026-12-24/1rqlza38wcf842237d36.png',64,64,1805,1,1,NULL,0);
REPLACE INTO "images" ("id","request_id","created_at","owner_id","guild_id","channel_id","private","adult","file","width","height","bytes","favourites","position","pixel_flag","unlisted") VALUES ('1rqlza6sd979dc3fa093','1rqlza6sd812a3770ba1',1798152383059,'1585790717609902082','1585790717605707776','1585790717609902081',0,0,'2026-12-24/1rqlza6sd979dc3fa093.png',64,64,2808,0,2,NULL,0);
REPLACE INTO "images" ("id","request_id","created_at","owner_id","guild_id","channel_id","private","adult","file","width","height","bytes","favourites","position","pixel_flag","unlisted") VALUES ('1rqlza7fo542c6da4f09','1rqlza7fo4fad4c6d3e7',1798152383467,'operator',NULL,NULL,0,0,'2026-12-24/1rqlza7fo542c6da4f09.png',96,96,2624,0,3,NULL,0);
REPLACE INTO "image_search_data" ("id","block") VALUES (1,X'044D');
REPLACE INTO "image_search_data" ("id","block") VALUES (10,X'00000000FF00000101040500040101010101010101020101020200000103010103030000010401010404000001');
REPLACE INTO "image_search_data" ("id","block") VALUES (137438953473,X'000001890230310101013201012E615F333133353338333533373339333033373331333733363330333533373330333733373337333633613361333001020470726F6E01010663616E766173010128675F3331333533383335333733393330333733313337333633303335333733303337333733373336010104686169720101046C6F61660101286F5F333133353338333533373339333033373331333733363330333933393330333233303338333201010372796501010673696C7665720102036F6C6F01011E745F3633363836313732363136333734363537323361373737323635366501081B35363336623730366636393665373433613631366337303638363101231832653733363136363635373436353665373336663732373301040F63366637323631336136393665366201131832653733363136363635373436353665373336663732373301041766373537343636363937343361363137303732366636650103183730373236353733363537343361363236313662363537320101047772656E010404043107092B07072B060906211E1B121B1A1B');
REPLACE INTO "image_search_data" ("id","block") VALUES (274877906945,X'000001A10230310101013201012E615F333133353338333533373339333033373331333733363330333533373330333733373337333633613361333001020470726F6E01010663616E766173010105665F316436010128675F33313335333833353337333933303337333133373336333033353337333033373337333733360101046861697201010D69735F6661766F7572697465640101046C6F61660101286F5F333133353338333533373339333033373331333733363330333933393330333233303338333201010372796501010673696C7665720102036F6C6F01011E745F3633363836313732363136333734363537323361373737323635366501081B35363336623730366636393665373433613631366337303638363101231832653733363136363635373436353665373336663732373301040F63366637323631336136393665366201131832653733363136363635373436353665373336663732373301041766373537343636363937343361363137303732366636650103183730373236353733363537343361363236313662363537320101047772656E01040404310709082B0710072B060906211E1B121B1A1B');
REPLACE INTO "image_search_data" ("id","block") VALUES (412316860417,X'0000015F0830326F746865727302012E615F333133353338333533373339333033373331333733363330333533373330333733373337333633613361333002010A6261636B67726F756E6402020472616964020128675F3331333533383335333733393330333733313337333633303335333733303337333733373336020104686169720201286F5F333133353338333533373339333033373331333733363330333933393330333233303338333202010673696C7665720203046D706C65020144745F363336383631373236313633373436353732336136663737366535663331333733393338333133353332333333383332333733393331333533323337333233343339021708373737323635366502081B35363336623730366636393665373433613631366337303638363102231832653733363136363635373436353665373336663732373302020365616C0201047772656E0201047A79726102040A310D072B072B0907470B1E1B0607');
REPLACE INTO "image_search_data" ("id","block") VALUES (549755813889,X'0000011D023031030101320301056170726F6E03010663616E766173030102675F030104686169720301046C6F61660301126F5F3666373036353732363137343666373203010372796503010673696C7665720302036F6C6F03011E745F3633363836313732363136333734363537323361373737323635366503081B35363336623730366636393665373433613631366337303638363103231832653733363136363635373436353665373336663732373303040F63366637323631336136393665366203131832653733363136363635373436353665373336663732373303041766373537343636363937343361363137303732366636650303183730373236353733363537343361363236313662363537320301047772656E03040404080905070715060906211E1B121B1A1B');
REPLACE INTO "image_search_data" ("id","block") VALUES (9007336693694464,X'04000000000000010000000000000001000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000');
REPLACE INTO "image_search_idx" ("segid","term","pgno") VALUES (1,X'',2);
REPLACE INTO "image_search_idx" ("segid","term","pgno") VALUES (2,X'',2);
REPLACE INTO "image_search_idx" ("segid","term","pgno") VALUES (3,X'',2);
REPLACE INTO "image_search_idx" ("segid","term","pgno") VALUES (4,X'',2);
REPLACE INTO "image_search_docsize" ("id","sz","origin") VALUES (1,X'16',2);
REPLACE INTO "image_search_docsize" ("id","sz","origin") VALUES (2,X'10',3);
REPLACE INTO "image_search_docsize" ("id","sz","origin") VALUES (3,X'13',4);
REPLACE INTO "image_search_config" ("k","v") VALUES ('version',4);
REPLACE INTO "image_totals" ("id","bytes") VALUES (1,7237);
REPLACE INTO "favourites" ("image_id","user_id","created_at") VALUES ('1rqlza38wcf842237d36','1585790717609902082',1798152382173);
REPLACE INTO "covers" ("kind","entry_id","file","image_id","adult") VALUES ('character','wren','covers/1rqlza5bqs1ffaecb293.png','1rqlza38wcf842237d36',0);
REPLACE INTO "preferences" ("user_id","value") VALUES ('1585790717609902082','{"negative":"blurry","ping":false}');
REPLACE INTO "guild_settings" ("guild_id","value") VALUES ('1585790717605707776','{"allowed_channel_ids":[],"allowed_role_ids":[],"default_checkpoint":null,"default_preset":null,"hidden":[],"visible":[],"max_pixels":16777216,"max_steps":150,"max_count":20,"max_waiting":8,"daily_images":40,"daily_gpu_minutes":null,"cooldown_seconds":0,"weight":1,"roles":{},"allow_adult":false,"spoiler_from":50,"withhold_from":90,"blocked_terms":["zeppelin"],"hide_previews_from":"R","recipe_in_files":false,"own_characters":true,"max_own_characters":25,"approve_characters":false,"report_channel_id":null,"showcase_channel_id":null,"showcase_favourites":5}');
REPLACE INTO "bans" ("guild_id","user_id","created_at","banned_by","reason","ends_at") VALUES ('1585790717605707776','77',1798152382317,'operator','spam',NULL);
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail","actor_name") VALUES ('1rqlza5cwg5632762133',1798152382276,NULL,'operator','cover.set','character wren from image 1rqlza38wcf842237d36','Operator');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail","actor_name") VALUES ('1rqlza5f28982f3a19b0',1798152382304,'1585790717605707776','operator','settings.changed','{"daily_images":40,"blocked_terms":["zeppelin"]}','Operator');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail","actor_name") VALUES ('1rqlza5g2c3bfe1f0b17',1798152382317,'1585790717605707776','operator','member.banned','77 spam','Operator');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail","actor_name") VALUES ('1rqlza5pegec2e4123a0',1798152382438,'1585790717605707776','operator','schedule.added','1rqlza5p6498ada818b0: top in channel 1585790717609902081, friday 6pm (Europe/Oslo)','Operator');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail","actor_name") VALUES ('1rqlza5rbwfc5b070e60',1798152382463,'1585790717605707776','operator','schedule.paused','1rqlza5p6498ada818b0: top in channel 1585790717609902081, friday 6pm (Europe/Oslo)','Operator');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail","actor_name") VALUES ('1rqlza5tn80cdc1b61b4',1798152382493,NULL,'operator','model.changed','ink.safetensors: favourite, notes','Operator');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail","actor_name") VALUES ('1rqlza5vvsd0b640a772',1798152382522,NULL,'operator','pool.added','inks','Operator');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail","actor_name") VALUES ('1rqlza7z9o934396208f',1798152383499,NULL,'operator','queue.paused','','Operator');
REPLACE INTO "schedules" ("id","guild_id","channel_id","kind","title","typed_time","cron","time_zone","count","selection","next_at","paused_reason","prepare_at","request_id","last_character","contest") VALUES ('1rqlza5p6498ada818b0','1585790717605707776','1585790717609902081','top',NULL,'friday 6pm','0 18 * * 5','Europe/Oslo',5,'{}',NULL,NULL,NULL,NULL,NULL,NULL);
REPLACE INTO "tasks" ("id","kind","created_at","actor","params","status","total","result","error","finished_at") VALUES ('1rqlza5za07cd8d17c18','recipes.import',1798152382566,'{"id":"operator","name":"Operator","place":{"surface":"admin"},"roleIds":[],"isModerator":false,"isAdmin":false,"isOperator":true}','{"folders":[],"recursive":false,"files":[],"urls":[],"uploads":["1rqlza5xfc6b04ce8c3a-kite.png"],"tags":[]}','done',1,'null',NULL,1798152382677);
REPLACE INTO "task_items" ("task_id","position","item","status","memo","result","error") VALUES ('1rqlza5za07cd8d17c18',0,'upload:1rqlza5xfc6b04ce8c3a-kite.png','done',NULL,'{"id":"0de4765b-71a6-4923-bba7-d18b09d77747","title":"a lighthouse at dusk","has_picture":true}',NULL);
REPLACE INTO "model_sidecars" ("id","data") VALUES ('9b2766c32efb9d8e','{"changes":{"notes":"good at 0.6","favorite":true},"facts":{"tags":[],"licence":{"allowNoCredit":null,"allowCommercialUse":null,"allowDerivatives":null},"flags":{"poi":false,"minor":false,"sfwOnly":false,"nsfw":false,"matureLevel":0},"previewLevel":0,"favourite":true,"notes":"good at 0.6","excluded":false}}');
REPLACE INTO "model_headers" ("id","data") VALUES ('9b2766c32efb9d8e','{"triggers":[],"trainingTags":[],"stamp":3991575196}');
REPLACE INTO "model_headers" ("id","data") VALUES ('d591795d5a74a310','{"triggers":[],"trainingTags":[],"stamp":3991575196}');
REPLACE INTO "model_usage" ("id","data") VALUES ('d591795d5a74a310','{"uses":3,"lastUsedAt":1798152383469}');
REPLACE INTO "model_usage" ("id","data") VALUES ('9b2766c32efb9d8e','{"uses":2,"lastUsedAt":1798152383469}');
REPLACE INTO "pools" ("name","definition","position") VALUES ('inks','{"filters":{"base_models":[],"tags":{"include":[],"exclude":[]},"folders":{"include":[],"exclude":[]},"names":{"include":["ink"],"exclude":[],"regex":false},"licence":{"no_credit":false,"selling":false}},"count":1,"locked":[],"strength":{"mode":"recommended","min":1,"max":1}}',NULL);
REPLACE INTO "recipes" ("position","id","has_picture","identity","favourite","tags","words","document") VALUES (1,'0de4765b-71a6-4923-bba7-d18b09d77747',1,'3f5fd40ac7fde12d3fc3975090265e4ebbeec1f78557234b548e1f3c075af049',0,'[]','a lighthouse at dusk a lighthouse at dusk harbour','{
  "generator": "a1111",
  "checkpoint": {
    "type": "checkpoint",
    "file_name": "harbour",
    "hash": "",
    "modelVersionId": 0,
    "modelName": "",
    "modelVersionName": ""
  },
  "loras": [],
  "gen_params": {
    "prompt": "a lighthouse at dusk",
    "negative_prompt": "blurry",
    "steps": 20,
    "sampler": "Euler a",
    "cfg_scale": 6.5,
    "seed": "1234",
    "size": "512x768"
  },
  "fingerprint": "",
  "created_date": 1798152382.648,
  "modified": 1798152382.648,
  "source_path": "kite.png",
  "id": "0de4765b-71a6-4923-bba7-d18b09d77747",
  "title": "a lighthouse at dusk",
  "base_model": "",
  "tags": []
}');
REPLACE INTO "own_characters" ("id","owner_id","owner_name","name","value","portrait","revision") VALUES ('own_1798152382791527249','1585790717609902082','ada','Zyra','{"character_name":"Zyra","name_tag":"Zyra","identity":{"hair":"teal braid"},"wardrobe":{},"content_marks":["upload"]}','{"isChosen":true,"isUploaded":true,"isAdult":false,"file":"covers/1rqlza6in89b3ce55c59.png"}',1);
REPLACE INTO "character_shares" ("character_id","guild_id","owner_id","status") VALUES ('own_1798152382791527249','1585790717605707776','1585790717609902082','shared');
CREATE INDEX requests_due ON requests (delivery_due_at) WHERE delivery_due_at IS NOT NULL;
CREATE INDEX requests_by_owner ON requests (owner_id, created_at);
CREATE INDEX jobs_by_request ON jobs (request_id);
CREATE INDEX jobs_unfinished ON jobs (id) WHERE finished_at IS NULL;
CREATE INDEX jobs_ended ON jobs (finished_at, status, created_at, render_ms, background)
    WHERE finished_at IS NOT NULL;
CREATE INDEX images_by_guild ON images (guild_id, id);
CREATE INDEX images_by_owner ON images (owner_id, id);
CREATE INDEX images_by_position ON images (position, guild_id, owner_id, private, adult, created_at);
CREATE INDEX images_by_age ON images (created_at, position);
CREATE TRIGGER image_added AFTER INSERT ON images BEGIN
    UPDATE image_totals SET bytes = bytes + new.bytes WHERE id = 1;
  END;
CREATE TRIGGER image_removed AFTER DELETE ON images BEGIN
    UPDATE image_totals SET bytes = bytes - old.bytes WHERE id = 1;
    DELETE FROM image_search WHERE rowid = old.position;
  END;
CREATE INDEX jobs_with_source ON jobs (created_at) WHERE plan ->> '$.source.file' IS NOT NULL;
CREATE INDEX gallery_searches_by_owner ON gallery_searches (owner_id, used_at);
CREATE INDEX favourites_by_user ON favourites (user_id, image_id);
CREATE INDEX studio_panels_by_owner ON studio_panels (owner_id, used_at);
CREATE INDEX studio_runs_by_state ON studio_runs (state);
CREATE INDEX audit_log_by_guild ON audit_log (guild_id, id);
CREATE INDEX schedules_by_guild ON schedules (guild_id, id);
CREATE INDEX schedule_slots_due ON schedule_slots (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX featured_images_by_slot ON featured_images (slot_id);
CREATE INDEX favourites_by_time ON favourites (created_at);
CREATE INDEX reports_by_guild ON reports (guild_id, id);
CREATE INDEX reports_by_image ON reports (image_id);
CREATE INDEX reports_by_reporter ON reports (reporter_id, created_at);
CREATE INDEX errands_due ON errands (due_at);
CREATE INDEX gallery_posts_of_message ON gallery_posts (message_id);
CREATE INDEX tasks_unfinished ON tasks (id) WHERE finished_at IS NULL;
CREATE INDEX covers_by_image ON covers (image_id) WHERE image_id IS NOT NULL;
CREATE INDEX covers_by_file ON covers (file);
CREATE TRIGGER cover_follows_image AFTER DELETE ON images
    BEGIN DELETE FROM covers WHERE image_id = old.id; END;
CREATE TRIGGER cover_deleted AFTER DELETE ON covers
    BEGIN INSERT INTO discarded_covers VALUES (old.file) ON CONFLICT DO NOTHING; END;
CREATE TRIGGER cover_replaced AFTER UPDATE OF file ON covers
    BEGIN INSERT INTO discarded_covers VALUES (old.file) ON CONFLICT DO NOTHING; END;
CREATE INDEX recipes_identity ON recipes (identity);
CREATE INDEX shown_recipes_owner ON shown_recipes (owner_id, id);
CREATE INDEX jobs_with_pictures ON jobs (created_at) WHERE plan ->> '$.pictures[0].file' IS NOT NULL;
CREATE INDEX own_characters_by_owner ON own_characters (owner_id);
CREATE INDEX character_shares_by_owner ON character_shares (owner_id);
CREATE TRIGGER portrait_deleted AFTER DELETE ON own_characters
    WHEN old.portrait IS NOT NULL BEGIN INSERT INTO discarded_covers VALUES (old.portrait ->> 'file') ON CONFLICT DO NOTHING; END;
CREATE TRIGGER portrait_replaced AFTER UPDATE OF portrait ON own_characters
    WHEN old.portrait IS NOT NULL AND old.portrait ->> 'file' IS NOT new.portrait ->> 'file' BEGIN INSERT INTO discarded_covers VALUES (old.portrait ->> 'file') ON CONFLICT DO NOTHING; END;
CREATE INDEX images_flagged ON images (created_at) WHERE pixel_flag IS NOT NULL;
CREATE INDEX requests_by_message ON requests (message_id) WHERE message_id IS NOT NULL;
CREATE INDEX audit_log_by_actor ON audit_log (actor_id, id);
CREATE INDEX contests_open ON contests (guild_id) WHERE closed = 0;
CREATE INDEX contest_entries_by_image ON contest_entries (image_id);
