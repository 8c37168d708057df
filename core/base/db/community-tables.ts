export interface CommunityTables {
  guild_settings: { guild_id: string; value: string };
  bans: {
    guild_id: string;
    user_id: string;
    created_at: number;
    banned_by: string;
    reason: string;
    ends_at: number | null;
  };
  audit_log: {
    id: string;
    created_at: number;
    guild_id: string | null;
    actor_id: string;
    actor_name: string | null;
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
    kind: 'schedule' | 'showcase' | 'report' | 'contest';
    created_at: number;
  };
}
