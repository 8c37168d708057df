import { type Actor, guildOf } from '../../base/access/actor.js';
import { messageOf, UserError } from '../../base/common/errors.js';
import type { Log } from '../../base/common/log.js';
import type { PixelFlag } from '../../base/db/gallery-tables.js';
import { type Phrase, phrase } from '../../base/i18n/phrases.js';
import type { Guilds } from '../../planning/guilds/guilds.js';
import { DEFAULT_GUILD_SETTINGS } from '../../planning/guilds/settings-schema.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import type { Classifier } from './classifier.js';

const GUARDED_SIGNS = ['minor', 'youthful', 'real-person', 'upload'];

/** What the check made of a result. Nothing is set for one that passed. */
export interface PixelVerdict {
  flag?: PixelFlag;
  /** Why it is not posted. */
  reason?: Phrase;
  /** It may stay where it was made, and is kept from the places that allow no adult content. */
  isAdult?: boolean;
}

export interface PixelCheckOptions {
  /** Undefined when the operator has switched the check off. */
  classifier: Pick<Classifier, 'score'> | undefined;
  guilds: Pick<Guilds, 'settingsOf'>;
  planner: { allowsAdult(actor: Actor): boolean; signsOf(actor: Actor, plan: RenderPlan): string[] };
  log: Log;
}

/** Backs the content rules up by looking at pictures. Whatever could not be scored counts as not passed. */
export class PixelCheck {
  readonly #options: PixelCheckOptions;

  constructor(options: PixelCheckOptions) {
    this.#options = options;
  }

  /** `pictures` is the result, or the frames of a clip. Never rejects. */
  async judge(actor: Actor, plan: RenderPlan, pictures: readonly Buffer[]): Promise<PixelVerdict> {
    const { classifier, guilds, planner } = this.#options;
    if (!classifier) return {};
    const percent = await this.#percentOf(pictures);
    const reason = phrase(percent === undefined ? 'pixels.unchecked' : 'pixels.withheld');
    const reaches = (level: number): boolean => percent === undefined || percent >= level;
    if (this.#isGuarded(actor, plan)) return reaches(this.#guardedLevel(actor)) ? { flag: 'barred', reason } : {};

    const { spoiler_from, withhold_from } = guilds.settingsOf(guildOf(actor));
    if (planner.allowsAdult(actor)) return { isAdult: reaches(spoiler_from) };
    if (reaches(withhold_from)) return { flag: 'withheld', reason };
    return reaches(spoiler_from) ? { flag: 'doubtful' } : {};
  }

  /** Any doubt keeps a preview back. */
  async passesPreview(actor: Actor, plans: readonly RenderPlan[], preview: Buffer): Promise<boolean> {
    const plan = plans.find((each) => this.#isGuarded(actor, each)) ?? plans[0];
    return plan !== undefined && !(await this.judge(actor, plan, [preview])).flag;
  }

  async assertUploadPasses(actor: Actor, picture: Buffer): Promise<void> {
    if (!this.#options.classifier) return;
    const percent = await this.#percentOf([picture]);
    if (percent === undefined) throw new UserError('unavailable', phrase('pixels.uploadUnchecked'));
    if (percent >= this.#guardedLevel(actor)) throw new UserError('content_refused', phrase('pixels.upload'));
  }

  /** Whether it descends from an upload, a real person or a sign of a minor. */
  #isGuarded(actor: Actor, plan: RenderPlan): boolean {
    const signs = this.#options.planner.signsOf(actor, plan);
    return plan.pictures.some(({ uploaded }) => uploaded) || signs.some((sign) => GUARDED_SIGNS.includes(sign));
  }

  /** A server can lower it, and never raise it. */
  #guardedLevel(actor: Actor): number {
    const { spoiler_from, withhold_from } = this.#options.guilds.settingsOf(guildOf(actor));
    return Math.min(spoiler_from, withhold_from, DEFAULT_GUILD_SETTINGS.spoiler_from);
  }

  async #percentOf(pictures: readonly Buffer[]): Promise<number | undefined> {
    const { classifier, log } = this.#options;
    try {
      const scores = await Promise.all(pictures.flatMap((picture) => classifier?.score(picture) ?? []));
      return scores.length > 0 ? 100 * Math.max(...scores) : undefined;
    } catch (error) {
      log.warn(`The pixel check failed (${messageOf(error)}), so the picture is held back.`);
      return undefined;
    }
  }
}
