# One target a service. From the checkout: docker build --file infra/docker/Dockerfile --target rendering .

FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
RUN apt-get update && apt-get install --yes --no-install-recommends npm && rm -rf /var/lib/apt/lists/*
ARG REENACT_CUDA=false
WORKDIR /source
COPY . .
RUN bash infra/docker/publish /out

FROM mcr.microsoft.com/dotnet/aspnet:10.0 AS base
RUN apt-get update && apt-get install --yes --no-install-recommends curl && rm -rf /var/lib/apt/lists/*
ENV ASPNETCORE_URLS=http://+:8080 ASPNETCORE_HTTP_PORTS="" MASSTRANSIT_USAGE_TELEMETRY=false DOTNET_EnableDiagnostics=0
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=60s CMD ["curl", "--fail", "--silent", "http://127.0.0.1:8080/readyz"]
WORKDIR /app
COPY --from=build /out/LICENSE /out/THIRD-PARTY-NOTICES.md ./
COPY --from=build /out/licences licences
COPY --from=build /out/assets assets
# The runtime image's own unprivileged user, by number, so that Kubernetes can tell that it isn't root.
USER 1654

FROM base AS with-ffmpeg
USER root
RUN apt-get update && apt-get install --yes --no-install-recommends ffmpeg && rm -rf /var/lib/apt/lists/*
USER 1654

FROM with-ffmpeg AS gateway
COPY --from=build /out/gateway gateway
ENTRYPOINT ["dotnet", "gateway/Reenact.Gateway.dll"]

FROM with-ffmpeg AS reconstruction
COPY --from=build /out/native native
COPY --from=build /out/reconstruction reconstruction
ENTRYPOINT ["dotnet", "reconstruction/Reenact.Reconstruction.dll"]

FROM base AS motion
COPY --from=build /out/native native
COPY --from=build /out/motion motion
ENTRYPOINT ["dotnet", "motion/Reenact.Motion.dll"]

FROM base AS deformation
COPY --from=build /out/deformation deformation
ENTRYPOINT ["dotnet", "deformation/Reenact.Deformation.dll"]

FROM base AS rendering
COPY --from=build /out/native native
COPY --from=build /out/rendering rendering
ENTRYPOINT ["dotnet", "rendering/Reenact.Rendering.dll"]

FROM with-ffmpeg AS encoding
COPY --from=build /out/encoding encoding
ENTRYPOINT ["dotnet", "encoding/Reenact.Encoding.dll"]
