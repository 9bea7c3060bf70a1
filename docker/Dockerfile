# From the repository's root: docker build -f docker/Dockerfile -t bioz .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY . .
RUN dotnet publish src/BioZ.Web -c Release -o /app

FROM mcr.microsoft.com/dotnet/aspnet:10.0
# The fonts are for PDF reports, and curl for the health check.
RUN apt-get update \
 && apt-get install -y --no-install-recommends curl fonts-liberation fonts-dejavu-core \
 && rm -rf /var/lib/apt/lists/* \
 && install -d -m 700 -o "$APP_UID" -g "$APP_UID" /data
COPY --from=build /app /app
USER $APP_UID
ENV BIOZ_DATA=/data HEALTH_URL=http://localhost:5080/healthz
VOLUME /data
# The lab's certificate does not name localhost.
HEALTHCHECK --start-period=30s CMD curl --fail --silent --insecure --noproxy '*' "$HEALTH_URL"
ENTRYPOINT ["/app/bioz"]
CMD ["serve"]
