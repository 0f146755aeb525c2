import type { Run } from "../../session/outputs.js";
import type { Chart } from "../plot/chart.js";

/** For each objective that has improved, its best value against the calls made, up to the last of them. */
export function progressCharts({ improvements = [], calls }: Run): Chart[] {
  const positions = [...new Set(improvements.map(({ objective }) => objective))];
  return positions.flatMap((position): Chart[] => {
    const own = improvements.filter(({ objective, value }) => objective === position && Number.isFinite(value));
    if (own.length < 2 || calls === 0) return [];
    const end = improvements.find(({ objective }) => objective > position)?.calls ?? calls;
    const points = own.flatMap(({ calls, value }, i) => [
      [calls, value] as const,
      [own[i + 1]?.calls ?? end, value] as const,
    ]);
    const title = positions.length > 1 ? `Best value of objective ${position + 1}` : "Best value so far";
    return [
      { title, xLabel: "oracle calls", yLabel: "best value", mayCompress: true, series: [{ kind: "line", points }] },
    ];
  });
}
