CREATE TABLE "kysely_migration" ("name" varchar(255) not null primary key, "timestamp" varchar(255) not null);
CREATE TABLE "kysely_migration_lock" ("id" varchar(255) not null primary key, "is_locked" integer default 0 not null);
CREATE TABLE "library_files" ("path" text primary key, "mtime_ms" real not null, "ctime_ms" real not null, "size" integer not null, "content" text not null);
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
  , dm_channel_id TEXT) STRICT;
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
  ) STRICT;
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
  ) STRICT, WITHOUT ROWID;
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
    reason TEXT NOT NULL,
    PRIMARY KEY (guild_id, user_id)
  ) STRICT;
CREATE TABLE audit_log (
    id TEXT PRIMARY KEY,
    created_at INTEGER NOT NULL,
    guild_id TEXT,
    actor_id TEXT NOT NULL,
    action TEXT NOT NULL,
    detail TEXT NOT NULL
  ) STRICT, WITHOUT ROWID;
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
  ) STRICT;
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
    note TEXT,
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
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('001-library','2026-12-24T07:12:01.761Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('002-jobs','2026-12-24T07:12:01.765Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('003-gallery','2026-12-24T07:12:01.767Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('004-preferences','2026-12-24T07:12:01.768Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('005-studio','2026-12-24T07:12:01.769Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('006-community','2026-12-24T07:12:01.770Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('007-schedules','2026-12-24T07:12:01.771Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('008-moderation','2026-12-24T07:12:01.772Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('009-tasks','2026-12-24T07:12:01.773Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('010-showing','2026-12-24T07:12:01.775Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('011-models','2026-12-24T07:12:01.776Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('012-pools','2026-12-24T07:12:01.777Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('013-recipes','2026-12-24T07:12:01.778Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('014-drafts','2026-12-24T07:12:01.779Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('015-direct-messages','2026-12-24T07:12:01.780Z');
REPLACE INTO "kysely_migration_lock" ("id","is_locked") VALUES ('migration_lock',0);
REPLACE INTO "library_files" ("path","mtime_ms","ctime_ms","size","content") VALUES ('characters/wren.json',1798096319342.4634,1798096319342.4634,107,'{"character_name":"Wren","identity":{"hair":"silver hair"},"unknown_key":[1]}');
REPLACE INTO "library_files" ("path","mtime_ms","ctime_ms","size","content") VALUES ('clothing/apron.json',1798096319342.4634,1798096319342.4634,125,'{"wardrobe":{"top":"canvas apron"},"lora":{"lora_name":"ink.safetensors","lora_weight":0.6}}');
REPLACE INTO "library_files" ("path","mtime_ms","ctime_ms","size","content") VALUES ('presets/baker.json',1798096319342.4634,1798096319342.4634,71,'{"character":"wren","outfit":"apron","prompt":"__bread__"}');
REPLACE INTO "library_files" ("path","mtime_ms","ctime_ms","size","content") VALUES ('wildcards/bread.txt',1798096319342.4634,1798096319342.4634,9,'["rye loaf"]');
REPLACE INTO "requests" ("id","created_at","owner_id","guild_id","channel_id","actor","selection","entries","parent_id","label","private","adult","destination","message_id","delivery","delivery_attempts","delivery_due_at","delivery_error","dm_channel_id") VALUES ('1rqjekna1of50e85434b',1798096325055,'1585555624672886784','1585555624668692480','1585555624668692482','{"id":"1585555624672886784","name":"ada","place":{"surface":"discord","guildId":"1585555624668692480","channelId":"1585555624668692482","ageRestricted":false},"roleIds":["1585555624668692480"],"isModerator":false,"isAdmin":false,"isOperator":false}','{"preset":"baker","width":64,"height":64,"seed":"18446744073709551615","negative":"blurry"}','[{"kind":"character","id":"wren","slug":"wren","name":"Wren","file":"characters/wren.json","adult":false,"minor":false,"data":{"character_name":"Wren","identity":{"hair":"silver hair"},"unknown_key":[1]}},{"kind":"outfit","id":"apron","slug":"apron","name":"apron","file":"clothing/apron.json","adult":false,"minor":false,"data":{"wardrobe":{"top":"canvas apron"},"lora":{"lora_name":"ink.safetensors","lora_weight":0.6}}},{"kind":"preset","id":"baker","slug":"baker","name":"baker","file":"presets/baker.json","adult":false,"minor":false,"data":{"character":"wren","outfit":"apron","prompt":"__bread__"}}]',NULL,'Wren · apron · baker',0,0,NULL,'1585555649721270272','delivered',0,NULL,NULL,NULL);
REPLACE INTO "requests" ("id","created_at","owner_id","guild_id","channel_id","actor","selection","entries","parent_id","label","private","adult","destination","message_id","delivery","delivery_attempts","delivery_due_at","delivery_error","dm_channel_id") VALUES ('1rqjekoa048420bbc4e5',1798096325521,'operator',NULL,NULL,'{"id":"operator","name":"Operator","place":{"surface":"admin"},"roleIds":[],"isModerator":false,"isAdmin":false,"isOperator":true}','{"character":"wren","width":64,"height":64}','[{"kind":"character","id":"wren","slug":"wren","name":"Wren","file":"characters/wren.json","adult":false,"minor":false,"data":{"character_name":"Wren","identity":{"hair":"silver hair"},"unknown_key":[1]}}]',NULL,'Wren',0,0,NULL,NULL,'none',0,NULL,NULL,NULL);
REPLACE INTO "jobs" ("id","request_id","created_at","status","plan","provisional","background","turn","attempts","failed_on","server_id","prompt_id","finished_at","render_ms","error") VALUES ('1rqjekna1p539be19469','1rqjekna1of50e85434b',1798096325055,'done','{"positive":"(solo:1.2), wren, silver hair, canvas apron, rye loaf","negative":"blurry, nsfw, nude, naked, explicit, nipples, genitals, sex","face":"wren, silver hair","hand":"","loras":[{"name":"ink.safetensors","weight":0.6}],"checkpoint":"alpha.safetensors","seed":"18446744073709551615","width":64,"height":64,"steps":25,"cfg":5,"sampler":"euler_ancestral","scheduler":"normal","vae":null,"clipSkip":null,"vPrediction":false,"textEncoders":null,"workflow":null,"entries":[{"kind":"character","id":"wren","slug":"wren","name":"Wren","adult":false,"minor":false},{"kind":"outfit","id":"apron","slug":"apron","name":"apron","adult":false,"minor":false},{"kind":"preset","id":"baker","slug":"baker","name":"baker","adult":false,"minor":false}],"warnings":["Face and hand passes skipped: the server has no FaceDetailer."]}',0,0,1.0,0,'[]','127-0-0-1-41817','b4e7ddce-7bd3-462a-ad3c-052a3829e21c',1798096325178,38,NULL);
REPLACE INTO "jobs" ("id","request_id","created_at","status","plan","provisional","background","turn","attempts","failed_on","server_id","prompt_id","finished_at","render_ms","error") VALUES ('1rqjekoa052a878ea365','1rqjekoa048420bbc4e5',1798096325521,'pending','{"positive":"(solo:1.2), wren, silver hair, simple background","negative":"nsfw, nude, naked, explicit, nipples, genitals, sex","face":"wren, silver hair","hand":"","loras":[],"checkpoint":"alpha.safetensors","seed":"4036550722","width":64,"height":64,"steps":25,"cfg":5,"sampler":"euler_ancestral","scheduler":"normal","vae":null,"clipSkip":null,"vPrediction":false,"textEncoders":null,"workflow":null,"entries":[{"kind":"character","id":"wren","slug":"wren","name":"Wren","adult":false,"minor":false}],"warnings":[]}',0,0,2.0,0,'[]',NULL,NULL,NULL,NULL,NULL);
REPLACE INTO "facts" ("name","value") VALUES ('registered-commands','"5aa8f9fa890c6d622512089087fff1415099ff8c3299f9a4b7afa7879c3b49fd"');
REPLACE INTO "facts" ("name","value") VALUES ('queue-switches','{"paused":true,"drained":[]}');
REPLACE INTO "api_keys" ("id","name","hash","created_at") VALUES ('admin','admin','3f3b4a709c8f84513bbe05540acae42259415fdb4ced26f95e366674e134463d',1798096322411);
REPLACE INTO "images" ("id","request_id","created_at","owner_id","guild_id","channel_id","private","adult","file","width","height","bytes","favourites","position") VALUES ('1rqjekna1p539be19469','1rqjekna1of50e85434b',1798096325179,'1585555624672886784','1585555624668692480','1585555624668692482',0,0,'2026-12-24/1rqjekna1p539be19469.png',64,64,1665,1,1);
REPLACE INTO "image_search_data" ("id","block") VALUES (1,X'022A');
REPLACE INTO "image_search_data" ("id","block") VALUES (10,X'00000000FF000001010203000201010101010101010201010202000001');
REPLACE INTO "image_search_data" ("id","block") VALUES (137438953473,X'000001890230310101013201012E615F333133353338333533353335333533363332333433363336333833363339333233343338333033613361333001020470726F6E01010663616E766173010128675F3331333533383335333533353335333633323334333633363338333633393332333433383330010104686169720101046C6F61660101286F5F333133353338333533353335333533363332333433363337333233383338333633373338333401010372796501010673696C7665720102036F6C6F01011E745F3633363836313732363136333734363537323361373737323635366501081B35363336623730366636393665373433613631366337303638363101231832653733363136363635373436353665373336663732373301040F63366637323631336136393665366201131832653733363136363635373436353665373336663732373301041766373537343636363937343361363137303732366636650103183730373236353733363537343361363236313662363537320101047772656E010404043107092B07072B060906211E1B121B1A1B');
REPLACE INTO "image_search_data" ("id","block") VALUES (274877906945,X'000001A10230310101013201012E615F333133353338333533353335333533363332333433363336333833363339333233343338333033613361333001020470726F6E01010663616E766173010105665F333664010128675F33313335333833353335333533353336333233343336333633383336333933323334333833300101046861697201010D69735F6661766F7572697465640101046C6F61660101286F5F333133353338333533353335333533363332333433363337333233383338333633373338333401010372796501010673696C7665720102036F6C6F01011E745F3633363836313732363136333734363537323361373737323635366501081B35363336623730366636393665373433613631366337303638363101231832653733363136363635373436353665373336663732373301040F63366637323631336136393665366201131832653733363136363635373436353665373336663732373301041766373537343636363937343361363137303732366636650103183730373236353733363537343361363236313662363537320101047772656E01040404310709082B0710072B060906211E1B121B1A1B');
REPLACE INTO "image_search_data" ("id","block") VALUES (9007336693694464,X'04000000000000010000000000000001000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000');
REPLACE INTO "image_search_idx" ("segid","term","pgno") VALUES (1,X'',2);
REPLACE INTO "image_search_idx" ("segid","term","pgno") VALUES (2,X'',2);
REPLACE INTO "image_search_docsize" ("id","sz","origin") VALUES (1,X'16',2);
REPLACE INTO "image_search_config" ("k","v") VALUES ('version',4);
REPLACE INTO "image_totals" ("id","bytes") VALUES (1,1665);
REPLACE INTO "favourites" ("image_id","user_id","created_at") VALUES ('1rqjekna1p539be19469','1585555624672886784',1798096325241);
REPLACE INTO "covers" ("kind","entry_id","file","image_id","adult") VALUES ('character','wren','covers/1rqjeknrn0f87c5ff94a.png','1rqjekna1p539be19469',0);
REPLACE INTO "preferences" ("user_id","value") VALUES ('1585555624672886784','{"negative":"blurry"}');
REPLACE INTO "guild_settings" ("guild_id","value") VALUES ('1585555624668692480','{"allowed_channel_ids":[],"allowed_role_ids":[],"default_checkpoint":null,"default_preset":null,"hidden":[],"visible":[],"max_pixels":16777216,"max_steps":150,"max_count":20,"max_waiting":8,"daily_images":40,"cooldown_seconds":0,"weight":1,"roles":{},"allow_adult":false,"blocked_terms":["zeppelin"],"hide_previews_from":"R","recipe_in_files":false,"report_channel_id":null,"showcase_channel_id":null,"showcase_favourites":5}');
REPLACE INTO "bans" ("guild_id","user_id","created_at","banned_by","reason") VALUES ('1585555624668692480','77',1798096325307,'operator','spam');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail") VALUES ('1rqjeknrvc0e7f6c1121',1798096325286,NULL,'operator','cover.set','character wren from image 1rqjekna1p539be19469');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail") VALUES ('1rqjeknt10ce32e63756',1798096325301,'1585555624668692480','operator','settings.changed','{"daily_images":40,"blocked_terms":["zeppelin"]}');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail") VALUES ('1rqjeknthoad71d99a6c',1798096325307,'1585555624668692480','operator','member.banned','77 spam');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail") VALUES ('1rqjekny7444e87d0076',1798096325368,'1585555624668692480','operator','schedule.added','1rqjeknxys94e3fcccc3: top in channel 1585555624668692482, friday 6pm (Europe/Oslo)');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail") VALUES ('1rqjeknz4g22afac23fe',1798096325380,'1585555624668692480','operator','schedule.paused','1rqjeknxys94e3fcccc3: top in channel 1585555624668692482, friday 6pm (Europe/Oslo)');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail") VALUES ('1rqjeko0qs3449dd1643',1798096325401,NULL,'operator','model.changed','ink.safetensors: favourite, notes');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail") VALUES ('1rqjeko1lcdd6ff86556',1798096325412,NULL,'operator','pool.added','inks');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail") VALUES ('1rqjeko92seb5d9d24c8',1798096325509,NULL,'operator','queue.paused','');
REPLACE INTO "schedules" ("id","guild_id","channel_id","kind","title","typed_time","cron","time_zone","count","selection","next_at","paused_reason","prepare_at","request_id","last_character") VALUES ('1rqjeknxys94e3fcccc3','1585555624668692480','1585555624668692482','top',NULL,'friday 6pm','0 18 * * 5','Europe/Oslo',5,'{}',NULL,NULL,NULL,NULL,NULL);
REPLACE INTO "tasks" ("id","kind","created_at","actor","params","status","total","result","error","finished_at") VALUES ('1rqjeko2zccf6ed5ded0','recipes.import',1798096325430,'{"id":"operator","name":"Operator","place":{"surface":"admin"},"roleIds":[],"isModerator":false,"isAdmin":false,"isOperator":true}','{"folders":[],"recursive":false,"files":[],"urls":[],"uploads":["1rqjeko2ac933e40bac9-kite.png"],"tags":[]}','done',1,'null',NULL,1798096325484);
REPLACE INTO "task_items" ("task_id","position","item","status","memo","result","error") VALUES ('1rqjeko2zccf6ed5ded0',0,'upload:1rqjeko2ac933e40bac9-kite.png','done',NULL,'{"id":"3fe7f3a6-4acc-41ad-800a-a6b82f5eac79","title":"a lighthouse at dusk","has_picture":true}',NULL);
REPLACE INTO "model_sidecars" ("id","data") VALUES ('9b2766c32efb9d8e','{"changes":{"notes":"good at 0.6","favorite":true},"facts":{"tags":[],"licence":{"allowNoCredit":null,"allowCommercialUse":null,"allowDerivatives":null},"flags":{"poi":false,"minor":false,"sfwOnly":false,"nsfw":false,"matureLevel":0},"previewLevel":0,"favourite":true,"notes":"good at 0.6","excluded":false}}');
REPLACE INTO "model_headers" ("id","data") VALUES ('9b2766c32efb9d8e','{"triggers":[],"trainingTags":[]}');
REPLACE INTO "model_headers" ("id","data") VALUES ('d591795d5a74a310','{"triggers":[],"trainingTags":[]}');
REPLACE INTO "model_usage" ("id","data") VALUES ('d591795d5a74a310','{"uses":1,"lastUsedAt":1798096325183}');
REPLACE INTO "model_usage" ("id","data") VALUES ('9b2766c32efb9d8e','{"uses":1,"lastUsedAt":1798096325183}');
REPLACE INTO "pools" ("name","definition","position") VALUES ('inks','{"filters":{"base_models":[],"tags":{"include":[],"exclude":[]},"folders":{"include":[],"exclude":[]},"names":{"include":["ink"],"exclude":[],"regex":false},"licence":{"no_credit":false,"selling":false}},"count":1,"locked":[],"strength":{"mode":"recommended","min":1,"max":1}}',NULL);
REPLACE INTO "recipes" ("position","id","has_picture","identity","favourite","tags","words","document") VALUES (1,'3fe7f3a6-4acc-41ad-800a-a6b82f5eac79',1,'3f5fd40ac7fde12d3fc3975090265e4ebbeec1f78557234b548e1f3c075af049',0,'[]','a lighthouse at dusk a lighthouse at dusk harbour','{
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
  "created_date": 1798096325.466,
  "modified": 1798096325.466,
  "source_path": "kite.png",
  "id": "3fe7f3a6-4acc-41ad-800a-a6b82f5eac79",
  "title": "a lighthouse at dusk",
  "base_model": "",
  "tags": []
}');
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
