"""What an analyst would write in place of our command. It takes a CSV file and a folder."""

import sys
from pathlib import Path

import pandas as pd
from sklearn.cluster import KMeans
from sklearn.metrics import silhouette_score
from sklearn.preprocessing import StandardScaler

MOST_COLUMNS_OF_A_SHEET = 16_384


def main(path, folder):
    table = pd.read_csv(path)
    features = pd.get_dummies(table.drop(columns="id"), dtype=float)
    points = StandardScaler().fit_transform(features.fillna(features.median()))
    solutions = [KMeans(k, n_init=3, random_state=0).fit_predict(points) for k in range(2, 11)]
    table["Cluster"] = max(
        solutions,
        key=lambda labels: silhouette_score(points, labels, sample_size=1500, random_state=0),
    )
    folder.mkdir(exist_ok=True)
    if table.shape[1] > MOST_COLUMNS_OF_A_SHEET:
        table.to_csv(folder / "clusters.csv", index=False)
    else:
        table.to_excel(folder / "clusters.xlsx", index=False, engine="xlsxwriter")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
