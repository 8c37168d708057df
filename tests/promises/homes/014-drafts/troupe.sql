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
  ) STRICT;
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
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('001-library','2026-12-21T10:16:48.744Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('002-jobs','2026-12-21T10:16:48.748Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('003-gallery','2026-12-21T10:16:48.749Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('004-preferences','2026-12-21T10:16:48.750Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('005-studio','2026-12-21T10:16:48.751Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('006-community','2026-12-21T10:16:48.752Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('007-schedules','2026-12-21T10:16:48.753Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('008-moderation','2026-12-21T10:16:48.754Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('009-tasks','2026-12-21T10:16:48.755Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('010-showing','2026-12-21T10:16:48.756Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('011-models','2026-12-21T10:16:48.757Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('012-pools','2026-12-21T10:16:48.758Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('013-recipes','2026-12-21T10:16:48.759Z');
REPLACE INTO "kysely_migration" ("name","timestamp") VALUES ('014-drafts','2026-12-21T10:16:48.760Z');
REPLACE INTO "kysely_migration_lock" ("id","is_locked") VALUES ('migration_lock',0);
REPLACE INTO "library_files" ("path","mtime_ms","ctime_ms","size","content") VALUES ('characters/wren.json',1797848207702.6465,1797848207702.6465,107,'{"character_name":"Wren","identity":{"hair":"silver hair"},"unknown_key":[1]}');
REPLACE INTO "library_files" ("path","mtime_ms","ctime_ms","size","content") VALUES ('clothing/apron.json',1797848207702.6465,1797848207702.6465,125,'{"wardrobe":{"top":"canvas apron"},"lora":{"lora_name":"ink.safetensors","lora_weight":0.6}}');
REPLACE INTO "library_files" ("path","mtime_ms","ctime_ms","size","content") VALUES ('presets/baker.json',1797848207702.6465,1797848207702.6465,71,'{"character":"wren","outfit":"apron","prompt":"__bread__"}');
REPLACE INTO "library_files" ("path","mtime_ms","ctime_ms","size","content") VALUES ('wildcards/bread.txt',1797848207702.6465,1797848207702.6465,9,'["rye loaf"]');
REPLACE INTO "requests" ("id","created_at","owner_id","guild_id","channel_id","actor","selection","entries","parent_id","label","private","adult","destination","message_id","delivery","delivery_attempts","delivery_due_at","delivery_error") VALUES ('1rq808jrgs489485800d',1797848210539,'1584514969125257216','1584514969121062912','1584514969121062914','{"id":"1584514969125257216","name":"ada","place":{"surface":"discord","guildId":"1584514969121062912","channelId":"1584514969121062914","ageRestricted":false},"roleIds":["1584514969121062912"],"isModerator":false,"isAdmin":false,"isOperator":false}','{"preset":"baker","width":64,"height":64,"seed":"18446744073709551615","negative":"blurry"}','[{"kind":"character","id":"wren","slug":"wren","name":"Wren","file":"characters/wren.json","adult":false,"minor":false,"data":{"character_name":"Wren","identity":{"hair":"silver hair"},"unknown_key":[1]}},{"kind":"outfit","id":"apron","slug":"apron","name":"apron","file":"clothing/apron.json","adult":false,"minor":false,"data":{"wardrobe":{"top":"canvas apron"},"lora":{"lora_name":"ink.safetensors","lora_weight":0.6}}},{"kind":"preset","id":"baker","slug":"baker","name":"baker","file":"presets/baker.json","adult":false,"minor":false,"data":{"character":"wren","outfit":"apron","prompt":"__bread__"}}]',NULL,'Wren · apron · baker',0,0,NULL,'1584514981922078720','delivered',0,NULL,NULL);
REPLACE INTO "requests" ("id","created_at","owner_id","guild_id","channel_id","actor","selection","entries","parent_id","label","private","adult","destination","message_id","delivery","delivery_attempts","delivery_due_at","delivery_error") VALUES ('1rq808kj0gb4d14ba0d8',1797848210896,'operator',NULL,NULL,'{"id":"operator","name":"Operator","place":{"surface":"admin"},"roleIds":[],"isModerator":false,"isAdmin":false,"isOperator":true}','{"character":"wren","width":64,"height":64}','[{"kind":"character","id":"wren","slug":"wren","name":"Wren","file":"characters/wren.json","adult":false,"minor":false,"data":{"character_name":"Wren","identity":{"hair":"silver hair"},"unknown_key":[1]}}]',NULL,'Wren',0,0,NULL,NULL,'none',0,NULL,NULL);
REPLACE INTO "jobs" ("id","request_id","created_at","status","plan","provisional","background","turn","attempts","failed_on","server_id","prompt_id","finished_at","render_ms","error") VALUES ('1rq808jrgt912989a134','1rq808jrgs489485800d',1797848210539,'done','{"positive":"(solo:1.2), wren, silver hair, canvas apron, rye loaf","negative":"blurry, nsfw, nude, naked, explicit, nipples, genitals, sex","face":"wren, silver hair","hand":"","loras":[{"name":"ink.safetensors","weight":0.6}],"checkpoint":"alpha.safetensors","seed":"18446744073709551615","width":64,"height":64,"steps":25,"cfg":5,"sampler":"euler_ancestral","scheduler":"normal","vae":null,"clipSkip":null,"vPrediction":false,"textEncoders":null,"workflow":null,"entries":[{"kind":"character","id":"wren","slug":"wren","name":"Wren","adult":false,"minor":false},{"kind":"outfit","id":"apron","slug":"apron","name":"apron","adult":false,"minor":false},{"kind":"preset","id":"baker","slug":"baker","name":"baker","adult":false,"minor":false}],"warnings":["Face and hand passes skipped: the server has no FaceDetailer."]}',0,0,1.0,0,'[]','127-0-0-1-46013','7dfad04f-3a10-44f0-8635-9c59435b529a',1797848210662,26,NULL);
REPLACE INTO "jobs" ("id","request_id","created_at","status","plan","provisional","background","turn","attempts","failed_on","server_id","prompt_id","finished_at","render_ms","error") VALUES ('1rq808kj0h05084bec55','1rq808kj0gb4d14ba0d8',1797848210896,'pending','{"positive":"(solo:1.2), wren, silver hair, simple background","negative":"nsfw, nude, naked, explicit, nipples, genitals, sex","face":"wren, silver hair","hand":"","loras":[],"checkpoint":"alpha.safetensors","seed":"9007981596","width":64,"height":64,"steps":25,"cfg":5,"sampler":"euler_ancestral","scheduler":"normal","vae":null,"clipSkip":null,"vPrediction":false,"textEncoders":null,"workflow":null,"entries":[{"kind":"character","id":"wren","slug":"wren","name":"Wren","adult":false,"minor":false}],"warnings":[]}',0,0,2.0,0,'[]',NULL,NULL,NULL,NULL,NULL);
REPLACE INTO "facts" ("name","value") VALUES ('registered-commands','"037fdaab849831429965b70253eb33efab42bc2b572874c726060a01abb58e5c"');
REPLACE INTO "facts" ("name","value") VALUES ('queue-switches','{"paused":true,"drained":[]}');
REPLACE INTO "api_keys" ("id","name","hash","created_at") VALUES ('admin','admin','61bafcee97ff124624e7bbeb0a72e01b18ad4391d458109d0c09db84d099a061',1797848209222);
REPLACE INTO "images" ("id","request_id","created_at","owner_id","guild_id","channel_id","private","adult","file","width","height","bytes","favourites","position") VALUES ('1rq808jrgt912989a134','1rq808jrgs489485800d',1797848210663,'1584514969125257216','1584514969121062912','1584514969121062914',0,0,'2026-12-21/1rq808jrgt912989a134.png',64,64,1665,1,1);
REPLACE INTO "image_search_data" ("id","block") VALUES (1,X'022A');
REPLACE INTO "image_search_data" ("id","block") VALUES (10,X'00000000FF000001010203000201010101010101010201010202000001');
REPLACE INTO "image_search_data" ("id","block") VALUES (137438953473,X'000001890230310101013201012E615F333133353338333433353331333433393336333933313332333133303336333233393331333233613361333001020470726F6E01010663616E766173010128675F3331333533383334333533313334333933363339333133323331333033363332333933313332010104686169720101046C6F61660101286F5F333133353338333433353331333433393336333933313332333533323335333733323331333601010372796501010673696C7665720102036F6C6F01011E745F3633363836313732363136333734363537323361373737323635366501081B35363336623730366636393665373433613631366337303638363101231832653733363136363635373436353665373336663732373301040F63366637323631336136393665366201131832653733363136363635373436353665373336663732373301041766373537343636363937343361363137303732366636650103183730373236353733363537343361363236313662363537320101047772656E010404043107092B07072B060906211E1B121B1A1B');
REPLACE INTO "image_search_data" ("id","block") VALUES (274877906945,X'000001A10230310101013201012E615F333133353338333433353331333433393336333933313332333133303336333233393331333233613361333001020470726F6E01010663616E766173010105665F623165010128675F33313335333833343335333133343339333633393331333233313330333633323339333133320101046861697201010D69735F6661766F7572697465640101046C6F61660101286F5F333133353338333433353331333433393336333933313332333533323335333733323331333601010372796501010673696C7665720102036F6C6F01011E745F3633363836313732363136333734363537323361373737323635366501081B35363336623730366636393665373433613631366337303638363101231832653733363136363635373436353665373336663732373301040F63366637323631336136393665366201131832653733363136363635373436353665373336663732373301041766373537343636363937343361363137303732366636650103183730373236353733363537343361363236313662363537320101047772656E01040404310709082B0710072B060906211E1B121B1A1B');
REPLACE INTO "image_search_data" ("id","block") VALUES (9007336693694464,X'04000000000000010000000000000001000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000000');
REPLACE INTO "image_search_idx" ("segid","term","pgno") VALUES (1,X'',2);
REPLACE INTO "image_search_idx" ("segid","term","pgno") VALUES (2,X'',2);
REPLACE INTO "image_search_docsize" ("id","sz","origin") VALUES (1,X'16',2);
REPLACE INTO "image_search_config" ("k","v") VALUES ('version',4);
REPLACE INTO "image_totals" ("id","bytes") VALUES (1,1665);
REPLACE INTO "favourites" ("image_id","user_id","created_at") VALUES ('1rq808jrgt912989a134','1584514969125257216',1797848210707);
REPLACE INTO "covers" ("kind","entry_id","file","image_id","adult") VALUES ('character','wren','covers/1rq808k64kc87ce4b80d.png','1rq808jrgt912989a134',0);
REPLACE INTO "preferences" ("user_id","value") VALUES ('1584514969125257216','{"negative":"blurry"}');
REPLACE INTO "guild_settings" ("guild_id","value") VALUES ('1584514969121062912','{"allowed_channel_ids":[],"allowed_role_ids":[],"default_checkpoint":null,"default_preset":null,"hidden":[],"visible":[],"max_pixels":16777216,"max_steps":150,"max_count":20,"max_waiting":8,"daily_images":40,"cooldown_seconds":0,"weight":1,"roles":{},"allow_adult":false,"blocked_terms":["zeppelin"],"hide_previews_from":"R","recipe_in_files":false,"report_channel_id":null,"showcase_channel_id":null,"showcase_favourites":5}');
REPLACE INTO "bans" ("guild_id","user_id","created_at","banned_by","reason") VALUES ('1584514969121062912','77',1797848210749,'operator','spam');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail") VALUES ('1rq808k6qs762f3aa89d',1797848210737,NULL,'operator','cover.set','character wren from image 1rq808jrgt912989a134');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail") VALUES ('1rq808k7d0448b709f26',1797848210745,'1584514969121062912','operator','settings.changed','{"daily_images":40,"blocked_terms":["zeppelin"]}');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail") VALUES ('1rq808k7qw93af37362f',1797848210750,'1584514969121062912','operator','member.banned','77 spam');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail") VALUES ('1rq808kag49e9bc870a5',1797848210785,'1584514969121062912','operator','schedule.added','1rq808kaak8aadf0e2f5: top in channel 1584514969121062914, friday 6pm (Europe/Oslo)');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail") VALUES ('1rq808kbg8afb769537f',1797848210798,'1584514969121062912','operator','schedule.paused','1rq808kaak8aadf0e2f5: top in channel 1584514969121062914, friday 6pm (Europe/Oslo)');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail") VALUES ('1rq808kcoo5b8d67d814',1797848210814,NULL,'operator','model.changed','ink.safetensors: favourite, notes');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail") VALUES ('1rq808kd5c53e0b13588',1797848210820,NULL,'operator','pool.added','inks');
REPLACE INTO "audit_log" ("id","created_at","guild_id","actor_id","action","detail") VALUES ('1rq808kih05069e22112',1797848210889,NULL,'operator','queue.paused','');
REPLACE INTO "schedules" ("id","guild_id","channel_id","kind","title","typed_time","cron","time_zone","count","selection","next_at","paused_reason","prepare_at","request_id","last_character") VALUES ('1rq808kaak8aadf0e2f5','1584514969121062912','1584514969121062914','top',NULL,'friday 6pm','0 18 * * 5','Europe/Oslo',5,'{}',NULL,NULL,NULL,NULL,NULL);
REPLACE INTO "tasks" ("id","kind","created_at","actor","params","status","total","result","error","finished_at") VALUES ('1rq808kdx4780b32dad3','recipes.import',1797848210830,'{"id":"operator","name":"Operator","place":{"surface":"admin"},"roleIds":[],"isModerator":false,"isAdmin":false,"isOperator":true}','{"folders":[],"recursive":false,"files":[],"urls":[],"uploads":["1rq808kdm0de001494dd-kite.png"],"tags":[]}','done',1,'null',NULL,1797848210866);
REPLACE INTO "task_items" ("task_id","position","item","status","memo","result","error") VALUES ('1rq808kdx4780b32dad3',0,'upload:1rq808kdm0de001494dd-kite.png','done',NULL,'{"id":"e25782ac-3486-4c49-8ffd-8c05ceb2d06d","title":"a lighthouse at dusk","has_picture":true}',NULL);
REPLACE INTO "model_sidecars" ("id","data") VALUES ('9b2766c32efb9d8e','{"changes":{"notes":"good at 0.6","favorite":true},"facts":{"tags":[],"licence":{"allowNoCredit":null,"allowCommercialUse":null,"allowDerivatives":null},"flags":{"poi":false,"minor":false,"sfwOnly":false,"nsfw":false,"matureLevel":0},"previewLevel":0,"favourite":true,"notes":"good at 0.6","excluded":false}}');
REPLACE INTO "model_headers" ("id","data") VALUES ('9b2766c32efb9d8e','{"triggers":[],"trainingTags":[]}');
REPLACE INTO "model_headers" ("id","data") VALUES ('d591795d5a74a310','{"triggers":[],"trainingTags":[]}');
REPLACE INTO "model_usage" ("id","data") VALUES ('d591795d5a74a310','{"uses":1,"lastUsedAt":1797848210665}');
REPLACE INTO "model_usage" ("id","data") VALUES ('9b2766c32efb9d8e','{"uses":1,"lastUsedAt":1797848210665}');
REPLACE INTO "pools" ("name","definition","position") VALUES ('inks','{"filters":{"base_models":[],"tags":{"include":[],"exclude":[]},"folders":{"include":[],"exclude":[]},"names":{"include":["ink"],"exclude":[],"regex":false},"licence":{"no_credit":false,"selling":false}},"count":1,"locked":[],"strength":{"mode":"recommended","min":1,"max":1}}',NULL);
REPLACE INTO "recipes" ("position","id","has_picture","identity","favourite","tags","words","document") VALUES (1,'e25782ac-3486-4c49-8ffd-8c05ceb2d06d',1,'3f5fd40ac7fde12d3fc3975090265e4ebbeec1f78557234b548e1f3c075af049',0,'[]','a lighthouse at dusk a lighthouse at dusk harbour','{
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
  "created_date": 1797848210.852,
  "modified": 1797848210.852,
  "source_path": "kite.png",
  "id": "e25782ac-3486-4c49-8ffd-8c05ceb2d06d",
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
