// The pages of the API, as far as the views read them. docs/web.md explains the keys.

/**
 * @typedef {{live: boolean, stale: boolean, admin: boolean, lone_game: boolean,
 *   closing: boolean, started_ms: number,
 *   tournaments: Tournament[], cluster: Cluster | null}} Index
 * @typedef {{id: string, name: string, game: string, format: string, version: number,
 *   state: string, reason: string | null, builds_left: number, sections: number,
 *   sections_played: number, games: number, games_played: number, voided_attempts: number,
 *   games_per_second: number | null, seconds_left: number | null}} Tournament
 * @typedef {{games_per_second: number[], voided_attempts: number, jobs_waiting: number,
 *   workers: Worker[]}} Cluster
 * @typedef {{name: string, state: string, slots: number, busy_slots: number, jobs_done: number,
 *   voided_attempts: number, reason: string | null, toolchains: string | null}} Worker
 *
 * @typedef {{id: number, name: string}} Named
 * @typedef {Named & {rank: number, change: number, total: number, winning_points: number,
 *   occupation_points: number, difference: number, games: number, disqualifications: number,
 *   filler: boolean, qualifies: boolean, withdrawn: boolean}} Line
 * @typedef {{matches: boolean, finished: boolean, digest: string | null, sections_begun: number,
 *   amendments: string[], history: {sections: number[], leaders: (Named & {ranks: number[]})[]},
 *   standings: Line[]}} Standings
 * @typedef {{ratings: (number[] | null)[] | null}} Ratings
 *
 * @typedef {{title: string, size: number, entrants: (Named & {points: number})[],
 *   matches: [number, number, number, number, number, number, number?, number?][]}} Group
 * @typedef {{place: number, entrants: Named[], sums: number[] | null, winner: number | null,
 *   replayed: boolean, section: number, table: number}} Match
 * @typedef {{rounds: Match[][], third_place: boolean}} Bracket
 * @typedef {{table: number, played: boolean, players: {entrant: number, name: string, side: number,
 *   score: number | null, verdict: string}[]}} Table
 * @typedef {{title: string, sections_begun: number, tables: Table[]}} Section
 *
 * @typedef {{role: string, side: number, games: number, wins: number, draws: number,
 *   losses: number, disqualifications: number, points: number}} Role
 * @typedef {{section: number, table: number, title: string, player: number, score: number,
 *   outcome: string, opponents: string[], fault: {seat: number, verdict: string,
 *   reason: string} | null}} Played
 * @typedef {Named & {entrants: number, matches: boolean, standing: Line | null, roles: Role[],
 *   history: {sections: number[], ranks: number[], totals: number[]}, games: Played[]}} Entrant
 * @typedef {{games: number, replies: number, mean_us: number, bins: number[],
 *   closest: {section: number, table: number, frame: number, us: number,
 *   limit_us: number | null} | null}} Times
 *
 * @typedef {{name: string, entrant: number | null, side: number, score: number,
 *   occupation_points: number, winning_points: number}} Player
 * @typedef {{player: number, role: string, verdict: string, reason: string, out_at: number | null,
 *   stderr: string | null, seed: number | null}} Seat
 * @typedef {{kind: string, points: number, seen_by: number}} Item
 * @typedef {{ground: string, owner: number | null, item: Item | null, struck: boolean,
 *   seen_by: number}} Tile
 * @typedef {{kind: string, side: number, seat: number}} Figure
 * @typedef {{width: number, height: number, tiles: Tile[], figures: Figure[]}} Board
 * @typedef {[figure: number, x: number, y: number, facing: number[] | null, state: string,
 *   timer: number, points: number | null, seenBy: number]} Pose
 * @typedef {{seat?: number, turn?: number | null, reply?: string | null, us?: number,
 *   limit_us?: number | null, scores?: number[], cells?: number[], figures?: Pose[],
 *   text?: string}} Frame
 * @typedef {{game: string, section?: number, table?: number, title?: string,
 *   voided_attempts?: number, voided?: {worker: string, cause: string}[] | null, withheld: boolean,
 *   players: Player[], seats: Seat[], board: Board | null, frames: Frame[]}} Game
 */

export {};
