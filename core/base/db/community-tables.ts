export interface CommunityTables {
  guild_settings: { guild_id: string; value: string };
  bans: { guild_id: string; user_id: string; created_at: number; banned_by: string; reason: string };
  audit_log: {
    id: string;
    created_at: number;
    guild_id: string | null;
    actor_id: string;
    action: string;
    detail: string;
  };
  gallery_opt_outs: { user_id: string };
  /** Where an image was shown apart from its own message. A row outlives its image, so the post can be taken down. */
  gallery_posts: {
    image_id: string;
    guild_id: string;
    channel_id: string;
    message_id: string;
    kind: 'schedule' | 'showcase' | 'report';
    created_at: number;
  };
}
